"""How runs keep to their bound. bench/long_runs.py measures what they take."""

MIB = 2**20


def test_threads_are_cut_to_the_bound(exe):
    exe.shape(over_slices=1, spare_arena=10 * MIB, bound=60 * MIB)
    assert "the memory bound allows 3 of the 8" in exe.call("--threads", 8)[1]
    assert exe.call("--threads", 8, "--quiet")[1] == ""
    stats = exe.stats("--threads", 8)
    assert stats["threads"] == 3
    assert 30 * MIB < stats["peak_bytes_bound"] <= 60 * MIB


def test_scratch_counts_for_each_thread(exe):
    exe.shape(scratch=8 * MIB, bound=48 * MIB, loops="1 1 1")
    assert exe.stats("--threads", 8)["threads"] == 2


def test_a_single_slice_needs_no_sum(exe):
    exe.shape(bitstring="x" * 20, loops="1 1 1", bound=48 * MIB)
    assert exe.array("--threads", 1).size == 2**20
    exe.shape(loops="1 1 2")
    assert "compiled for 48 MiB" in exe.fails()


def test_a_list_too_long_for_the_bound_is_refused(exe):
    exe.shape(bitstring="0" + "x" * 16, bound=48 * MIB)
    text = ("1" + "x" * 16 + "\n") * 40
    assert "fewer bitstrings" in exe.fails("--bitstrings", "-", text=text)


def test_missing_memory_is_reported_at_once(exe):
    exe.shape(spare_arena=2**50)
    assert "needs 1 PiB of memory, but only" in exe.fails()
