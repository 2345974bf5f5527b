import threading
import time
from concurrent.futures import ThreadPoolExecutor

from flint import ctx

from exactcanon.exact.precision import working_precision


def test_each_thread_keeps_its_own_precision():
    before, start = ctx.prec, threading.Barrier(4)

    def seen(bits):
        start.wait()
        with working_precision(bits):
            with working_precision(2 * bits):
                time.sleep(0.005)
                inner = ctx.prec
            time.sleep(0.005)
            return inner, ctx.prec

    wanted = [70, 100, 300, 1000]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(seen, wanted)) == [(2 * bits, bits) for bits in wanted]
    assert ctx.prec == before
