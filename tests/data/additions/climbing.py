"""A strategy that changes the best program so far."""

from raygi.search.individual import Individual, Strategy


class Climbing(Strategy):
    name = "climbing"

    def __init__(self, genome, config, random):
        self.genome, self.random = genome, random
        self.asked, self.best = 0, None

    def ask(self):
        program = self.genome.random(self.random)
        if self.best:
            program = self.genome.offspring(self.best.canonical, program, self.random).program
        self.asked += 1
        return Individual(self.asked - 1, 0, program, "climb")

    def tell(self, trial):
        if trial.complete and (self.best is None or trial.score < self.best.score):
            self.best = trial

    def elite(self):
        return [self.best] if self.best else []
