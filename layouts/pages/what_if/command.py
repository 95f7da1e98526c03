"""The `btw risk` command that gives the page's advice again."""

import shlex

from btw_core.advice.question import Question
from btw_core.advice.recommendation import Recommendation
from btw_core.measures.units import UNITS_AND_PRICES, field_of, has_rate
from btw_core.parameters import ANY_THRESHOLD, Money, plain


def command_for(
    system_flags: tuple[str, ...], question: Question, advice: Recommendation, drops: int | None
) -> str:
    """`question` is as it was asked. `drops` is the length of a long run, if not the usual one."""
    units, limits, cost = question.units, question.constraints, question.cost
    values: dict[str, float | str | None] = {
        "epsilon": question.epsilon,
        "epsilon-range": ",".join(map(plain, advice.epsilon_range or ())) or "none",
        "of": question.of,
        "threshold": ANY_THRESHOLD.text(advice.catastrophe.threshold),
        "horizon": None if has_rate(units) else question.horizon,
        "ceiling": limits.ceiling,
        "budget": limits.budget,
        "count": question.count,
        "shed": question.shed,
        "cut": question.cut or None,
        "add": question.add or None,
        "seed": question.seed,
        "cascades": drops,
    }
    if units.unit_cost is None:
        values[cost.name] = ",".join(plain(getattr(cost, own.name)) for own in cost.parameters)
        values |= {"price": limits.price, "node-price": question.node_price}
        values |= {"link-price": question.link_price, "aim-price": question.aim_price}
    for parameter in UNITS_AND_PRICES:
        value = getattr(units, field_of(parameter))
        is_unused = parameter.name == "years" and not has_rate(units)
        text = parameter.text(value) if isinstance(parameter, Money) and value else value
        values[parameter.name] = None if is_unused or value == "" else text
    flags = [
        f"--{name}={value if isinstance(value, str) else plain(value)}"
        for name, value in values.items()
        if value is not None
    ]
    flags += ["--no-steering"] * (not question.steering) + ["--no-aiming"] * (not question.aiming)
    return shlex.join(["btw", "risk", *system_flags, *flags, "--local-rules", "--worthwhile"])
