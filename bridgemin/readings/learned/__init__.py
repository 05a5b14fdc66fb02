"""The model `learned`: Bayesian averaging over Gaussian processes.

**The model.** On some scale, the series is an unknown constant plus a Gaussian process (Rasmussen and Williams,
*Gaussian Processes for Machine Learning*, 2006). Its kernel is the sum of a rough part, a smooth part and up to two
cycles (`core/gaussian/kernel.py`). The scale is the identity, or a logarithm that lets spikes point one way
(`inference/scales.py`), which makes it a warped Gaussian process. A *hypothesis* is a kernel together with a scale. The
mean may also include a guide, which is a related series, as a regressor (`inference/mean.py` and `guide/`).
Jumps are taken out before the fit (`inference/jumps.py`).

**The prior** (`inference/prior.py`) makes each hypothesis a function of standard normal scores and of a choice of
cycles. The candidate periods (`cycles.py`) come from the calendar, the user or a periodogram.

**Inference.** The *evidence* of a hypothesis is its marginal likelihood, with the mean and the overall variance
integrated out (`core/gaussian/process.py`). Every part is a sum of damped waves, so this takes linear time, by the
method of Foreman-Mackey, Agol, Ambikasaran and Angus (*Fast and scalable Gaussian process modeling*, 2017) in
celerite2. Hypotheses are weighted by adaptive importance sampling, and a few are kept by systematic resampling
(`core/gaussian/sampling.py`). Since none is exactly true, the likelihood of a long record is tempered
(`inference/posterior.py`). The inference uses no optimiser and no random numbers.

**Drawing.** A path takes one hypothesis, and is drawn through the readings by Matheron's rule (`inference/drawing.py`).
Real series have calm and wild stretches, so the path's departure from the posterior mean is scaled by a stochastic
volatility (`inference/volatility.py`). `inference/traits.py` summarises the posterior for the user. With a dense
example, some of the paths across each gap come from its analogues instead (`example/`).

Time is measured in *usual steps* between readings throughout, so that no constant depends on the units.
"""
