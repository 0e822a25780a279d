def test_a_tiny_run_prints_tables_and_writes_json_and_a_plot(speed_run):
    assert "Scanning at k = 3" in speed_run.stderr
    assert all(name in speed_run.stdout for name in ("in passes", "Algorithm 1", "Peak memory", "99.99%"))
    assert "The slower scan, in passes" in speed_run.stdout

    saved = speed_run.saved
    assert [[scan["k"] for scan in scans] for scans in saved["scans"].values()] == [[2, 2], [3, 3]]
    assert all(baseline["difference"] < 1e-9 for baseline in saved["baselines"].values())
    sizes = [(size["hypotheses"], size["tests"]) for size in saved["sizes"]["3"]]
    assert sizes == [(30, 20), (90, 20), (300, 20), (30, 60), (30, 200)]
    assert [skew["prior"] for skew in saved["skews"][:2]] == ["Even", "99.99% on one hypothesis"]
    assert speed_run.drew("scan")
