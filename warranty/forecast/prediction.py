"""What prediction intervals draw from: each model, with doubt about what its fit takes on trust."""

from dataclasses import dataclass, replace

from warranty.life.draws import Draws, generator, quantile_band
from warranty.life.fixed_shape import FixedShape, with_shape_in_doubt
from warranty.life.model import Competing, LifeModel
from warranty.modes.hidden import with_hidden_wear_out
from warranty.study.study import ComponentModel, Study, all_copies

# Jeffreys' half a failure, which gives a component without any an upper bound.
_FAILURES_ALONE = 0.5
_MUCH_WIDER = 1.5


@dataclass(frozen=True)
class Predictors:
    """Models of all of a component's copies. Their best curves are that of its own model."""

    in_product: LifeModel
    # For its own intervals, where they differ: unfitted components share one extra failure.
    alone: LifeModel | None = None


def predictors(study: Study, each: ComponentModel) -> Predictors:
    table = each.component.table
    if each.assumed and not each.fit:
        return _unfitted(study, each, each.assumed)
    if may_hide_wear_out(study, each) and table and each.fit:
        return Predictors(with_hidden_wear_out(each.model, table, each.fit))
    return Predictors(each.model)


def may_hide_wear_out(study: Study, each: ComponentModel) -> bool:
    """With detection off, or a distribution or shape set, the user has said what the life is."""
    effects = study.effects.get(each.name)
    return (
        each.basis == "claims"
        and each.fit is not None
        and each.fit.distribution == "weibull"
        and not each.fit.is_shape_known
        and each.modes is None
        and not (effects and effects.is_borrowed)
        and study.product.settings.modes.alpha > 0
        and study.observed_to([each]) < each.component.limit
    )


def room_for_wear_out(claims: Draws, confidence: float) -> float:
    """Return what hidden wear-out adds to the last time's upper bound, or 0 where it is little."""
    with_it = claims.interval(confidence)[1][-1]
    without = quantile_band(claims.as_fitted, confidence)[1][-1]
    return float(with_it - without) if with_it > _MUCH_WIDER * (without + 1) else 0.0


def _unfitted(study: Study, each: ComponentModel, assumed: FixedShape) -> Predictors:
    product, component = study.product, each.component

    def allowing_for(failures: float) -> LifeModel:
        rng = generator(product.name, each.name)
        if each.basis != "claims":
            # Its model holds more than the Weibull, so those failures come as a cause apart.
            apart = replace(assumed, failures=0.0).allowing_for(failures, rng)
            return Competing((each.model, all_copies(component, apart)))
        model = all_copies(component, assumed.allowing_for(failures, rng))
        if component.settings.fixed_shape or component.settings.shape or not component.table:
            return model
        # One stream for the product: a shared shape that is wrong is likely wrong for all parts.
        shape_rng = generator(product.name, "shape")
        return with_shape_in_doubt(model, component.table, assumed.shape, shape_rng)

    share = study.shares_of_extra_failure[each.name]
    return Predictors(allowing_for(share), allowing_for(_FAILURES_ALONE))
