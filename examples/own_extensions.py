"""A search with its own input, objective and strategy: `python examples/own_extensions.py [SCENARIO [INDIVIDUALS]]`.

If it is stopped, `raygi launch --resume runs/own` goes on without this file.
"""

import sys

import raygi

fill = raygi.Input("fill", "1 - (double) s.self.free / s.self.capacity", "the share of the buffer in use")
thrift = raygi.Objective("thrift", lambda metrics: metrics.delivered / metrics.started, maximise=True)

START = """(policy (logic (sequence exchangeDeliverableMessages forwardBest))
    (forward (sub copies (mul 3 fill))) (drop held) (initialCopies 6) (split 0.5) (acks on))"""


class HillClimber:
    """Changes the best program so far, one step at a time."""

    def __init__(self, genome, config, random):
        self.genome, self.random = genome, random
        self.start = config.first_programs()[0][1]
        self.asked, self.best = 0, None

    def ask(self):
        number, self.asked = self.asked, self.asked + 1
        if self.best is None:
            return raygi.Individual(number, 0, self.start, "start")
        parent = self.best.individual
        program, operator, _ = self.genome.offspring(parent.program, parent.program, self.random)
        return raygi.Individual(number, parent.generation + 1, program, operator, (parent.number,))

    def tell(self, trial):
        if trial.complete and (self.best is None or trial.score < self.best.score):
            self.best = trial

    def elite(self):
        return [self.best] if self.best else []


if __name__ == "__main__":
    config = raygi.SearchConfig(
        grammar="policy",
        inputs=[fill],
        objectives=[thrift],
        constraints=["delivery>=0.4"],
        algorithm=HillClimber,
        start_from=[START.removesuffix(")") + f" {fill.clause})"],
        evaluations=int(sys.argv[2]) if len(sys.argv) > 2 else 200,
        train_seeds=2,
        test_seeds=3,
        window=4,
    )
    run = raygi.evolve(sys.argv[1] if len(sys.argv) > 1 else "city-40", config, out="runs/own")
    print(run.outcome.winner.program)
