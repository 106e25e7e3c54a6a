import json

import numpy as np

import rnaeditor
from benchmarks.simulation import evolved
from rnaeditor.model.marks import with_structure

STEM = tuple((5 + step, 50 - step) for step in range(4))


def test_json_and_words_count_columns_from_one(run):
    family = evolved(120, 60, np.random.default_rng(0), pairs=STEM, height=1.0, rate_shape=None)
    rnaeditor.write(with_structure(family, STEM[:3]), "family.sto")
    report = json.loads(run("covariation family.sto --json").out)
    assert [(pair["left"], pair["right"], pair["in_structure"]) for pair in report["pairs"]] == [
        (6, 51, True),
        (7, 50, True),
        (8, 49, True),
        (9, 48, False),
    ]
    assert all(0 < pair["evalue_given"] <= pair["evalue"] < 0.05 for pair in report["pairs"])
    assert report["helices"][0]["pairs"] == [[6, 51], [7, 50], [8, 49]]
    words = run("covariation family.sto").out
    assert "3 observed" in words and "6-8:49-51" in words and "flatters" in words


def test_few_rows_and_unaligned_ones_are_named_as_such(run):
    assert "Too few rows to tell (4)" in run("covariation in.sto").out
    refused = run("covariation in.fa")
    assert refused.status == 1 and "not aligned" in refused.err
