from estimation.plans import Plan


def test_chunks_are_combined_in_order_and_each_is_reported():
    seen = []
    assert Plan([lambda: "a", lambda: "b"], "".join).run(lambda *step: seen.append(step)) == "ab"
    assert seen == [(1, 2), (2, 2)]
