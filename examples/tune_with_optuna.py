"""Tunes Spray-and-Wait's settings with Optuna: `python examples/tune_with_optuna.py [SCENARIO [TRIALS]]`.

It needs `pip install optuna`.
"""

import sys

import optuna
import pyarrow.compute as pc

import raygi

scenario = sys.argv[1] if len(sys.argv) > 1 else "city-40"
trials = int(sys.argv[2]) if len(sys.argv) > 2 else 30

with raygi.Session(scenario) as session:

    def delivery(trial):
        settings = {
            "SprayAndWaitRouter.nrofCopies": trial.suggest_int("copies", 2, 40),
            "SprayAndWaitRouter.binaryMode": trial.suggest_categorical("binary", [True, False]),
        }
        table = session.evaluate("spray-and-wait", seeds=[1, 2], fresh_traffic=True, settings=settings)
        return pc.mean(table["delivery_prob"]).as_py()

    study = optuna.create_study(direction="maximize", sampler=optuna.samplers.TPESampler(seed=0))
    study.optimize(delivery, n_trials=trials)

print(f"Best: {study.best_params}, delivering {study.best_value:.4f}")
