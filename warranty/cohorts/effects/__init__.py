"""Build and calendar effects on a component's hazard. Pure functions.

    log claims = log (units at risk x life model's hazard) + age + build + calendar

`grid` lays out the cells, `priors` says what each effect may look like, `candidates` weighs
those looks by the claims, and `regression` fits and draws the effects. `fit` runs them for a
product. `findings`, `curve` and `expected` read off the results.
"""
