import numpy as np
from pytest import approx
from scipy.stats import norm

from warranty.cohorts.effects.candidates import Likelihood, Prior, Term, weigh
from warranty.cohorts.effects.regression import posteriors

# One log factor, seen as 1 with an error of variance 1/4.
SEEN = Likelihood(information=np.array([[4.0]]), score=np.array([4.0]))
# It is 0, or else standard normal, at even odds.
PRIOR = Prior(1, always=np.zeros((1, 0)), terms=(Term.of("noise", np.ones(1), {1.0: 0.5}),))


def test_candidates_are_weighed_by_bayes_rule():
    factor = norm.pdf(1, scale=1.25**0.5) / norm.pdf(1, scale=0.5)
    assert weigh(PRIOR, SEEN).bayes_factor == approx(factor, rel=1e-6)


def test_an_effect_that_may_be_absent_is_averaged_with_none():
    (found,) = posteriors([PRIOR.before_claims], [None], SEEN, np.random.default_rng(0))
    # If it is there, its mean is 4 / (4 + 1).
    assert found.mean == approx([0.8 / 2])
    assert np.mean(found.draws == 0) == 0.5
