"""An idea: steer a grain off a full node that has two full neighbours. Does that help?"""

from btw_app.layouts import plots
from btw_core import simulate, solve


def choose(pile, rng):
    spare = [node for node in pile.neighbours(pile.arrival) if pile.room[node] > 0]
    # Of three neighbours two are full, so the grain goes to the third.
    if pile.room[pile.arrival] == 0 and len(spare) == 1:
        return spare[0]
    return pile.arrival


mine = simulate(0.05, controller=choose, nodes=10_000, cascades=500_000)
papers = simulate(0.05, mu=mine.mu.value, nodes=10_000, cascades=500_000)
print(f"A share {mine.mu.value:.2f} of drops start a cascade. See own_controller.html.")

laws = {"No control": solve(0.05, model="exact"), "My rule": mine, "The paper's, same μ": papers}
plots.cascades(laws, tail=True).write_html("own_controller.html")
