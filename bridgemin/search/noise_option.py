"""Applies the option `noise` to a search, and suggests the option when the values show that it is needed."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields, replace
from typing import Any

from bridgemin.errors import Refusal, bad_value, needing_celerite
from bridgemin.option_values import checked, error_size_or_auto
from bridgemin.remarks import Setting
from bridgemin.search.state import ALLOW_FOR_NOISE, Search


def search_with_noise(search: Search, noise: Any) -> Search:
    """Validate the option `noise`, and return a `NoisySearch` if it is set or else `search` itself. Raises Refusal."""
    noise = noise is not None and checked("noise", error_size_or_auto, noise)
    if not noise:
        return search
    if search.options.sigma2 != "auto":
        raise bad_value(("this has a model of its own, so leave out ", Setting("sigma2")), "noise")
    with needing_celerite(Setting("noise")):
        from bridgemin.search.noisy.state import NoisySearch
    return NoisySearch(**{own.name: getattr(search, own.name) for own in fields(search)}, noise=noise)


@contextmanager
def two_values_as_noise() -> Iterator[None]:
    """A context for reading exact evaluations. If two values at one t are refused, the remedy suggests `noise`."""
    try:
        yield
    except Refusal as error:
        if error.remark.kind != "two values":
            raise
        remedy = ("that is proof of noise, so ", *ALLOW_FOR_NOISE)
        raise Refusal(replace(error.remark, remedy=remedy)) from None
