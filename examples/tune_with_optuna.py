"""Tunes two options of dts with Optuna, and tests the result on seeds that the tuning has not seen."""

import argparse
from collections.abc import Mapping
from statistics import median

import freqplan
import optuna

TUNING_SEEDS, TESTING_SEEDS = range(1, 4), range(101, 104)
OPTIONS = {option["key"]: option for option in freqplan.algorithms()["dts"]}
LONGEST_LIST = 5000

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("problem", nargs="?", default="builtin:city")
parser.add_argument("--work", type=float, default=5e8)
parser.add_argument("--trials", type=int, default=20)
args = parser.parse_args()
problem = freqplan.read(args.problem)


def value(options: Mapping[str, object], seeds: range) -> float:
    island = [{"algorithm": "dts", **options}]
    runs = [freqplan.solve(problem, island=island, work=args.work, threads=1, seed=seed) for seed in seeds]
    return median(run.value if run.feasible else float("inf") for run in runs)


def objective(trial: optuna.Trial) -> float:
    length = OPTIONS["initial_length"]
    trial.suggest_int("initial_length", max(length["minimum"], 1), min(length["maximum"], LONGEST_LIST), log=True)
    trial.suggest_categorical("aspiration", [False, True])
    return value(trial.params, TUNING_SEEDS)


study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=1))
study.optimize(objective, n_trials=args.trials)
print(f"{study.best_params} gives {value(study.best_params, TESTING_SEEDS)}")
print(f"the defaults give {value({}, TESTING_SEEDS)}")
