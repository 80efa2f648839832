"""What a tube will do, from a published correlation or from a refit."""

from reduction.prediction.request import Prediction, predict
from reduction.prediction.sheet import Sheet

__all__ = ["Prediction", "Sheet", "predict"]
