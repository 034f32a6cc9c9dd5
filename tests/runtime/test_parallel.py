import multiprocessing
import threading

from unitsel.runtime.parallel import map_parallel, release_processes, workers


def test_the_chosen_workers_run_at_the_same_time():
    meeting = threading.Barrier(2, timeout=30)
    with workers(2):
        assert sorted(map_parallel(meeting.wait, [(), ()], "", False)) == [0, 1]


def test_processes_keep_the_order_and_start_again_once_released():
    for _ in range(2):
        with workers(2):
            assert list(map_parallel(abs, [(-n,) for n in range(300)], "", False)) == [*range(300)]
        assert multiprocessing.active_children()
        release_processes()
        assert not multiprocessing.active_children()
