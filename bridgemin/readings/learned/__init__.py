"""The numerics of the model `learned`: Bayesian averaging over Gaussian processes.

**The model.** On some scale, the series is an unknown constant plus a Gaussian process (Rasmussen and Williams,
*Gaussian Processes for Machine Learning*, 2006). Its kernel is a sum of parts: a rough one, a smooth one, and up to two
cycles (`kernel.py`). The scale is the values' own, or a logarithm that lets spikes point one way (`scales.py`), which
makes it a warped Gaussian process. A kernel and a scale are a *hypothesis*.

The constant may have a guide beside it, a related series times an unknown coefficient (`mean.py`).

**The prior** (`prior.py`) makes each hypothesis a function of standard normal scores and of a choice of cycles. The
periods that are on offer come from the calendar, from the user, or from a periodogram (`periodogram.py`).

**Inference.** The *evidence* of a hypothesis is the density of the readings under it, with the mean and the overall
variance integrated out (`process.py`). Every part is a sum of damped waves, so this takes linear time, by the method of
Foreman-Mackey, Agol, Ambikasaran and Angus (*Fast and scalable Gaussian process modeling*, 2017) in celerite2.
Hypotheses are weighed by adaptive importance sampling, and a few are kept by systematic resampling (`sampling.py`).
Since none is exactly true, the likelihood of a long record is tempered (`posterior.py`). Nothing is optimised, and
nothing in this is random.

**Drawing.** A path takes one hypothesis, and is drawn through the readings by Matheron's rule (`drawing.py`). Real
series have calm and wild stretches, so its departure from the posterior mean is scaled by a stochastic volatility
(`volatility.py`). `traits.py` picks out what is worth telling the user.

Time counts in *usual steps* between readings throughout, so that no constant depends on the units.
"""
