import threading

from unitsel.parallel import map_parallel, workers


def test_the_chosen_workers_run_at_the_same_time():
    meeting = threading.Barrier(2, timeout=30)
    with workers(2):
        assert sorted(map_parallel(meeting.wait, [(), ()], "", False)) == [0, 1]
