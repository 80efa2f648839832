"""The four sources' figures and tables, from their simulated rigs or from a campaign of measurements."""

from reduction.paper.layout import Paper
from reduction.paper.papers import PAPERS, paper_figures, paper_results, paper_table
from reduction.paper.writing import write_papers

__all__ = ["PAPERS", "Paper", "paper_figures", "paper_results", "paper_table", "write_papers"]
