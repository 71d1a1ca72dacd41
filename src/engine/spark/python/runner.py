"""Holds one Spark session, and runs the code that Kindling sends it.

Requests arrive on stdin and replies leave on stdout, one JSON object a line. The first request is
the connection, so that no secret appears on a command line. When stdin closes, all work stops.
"""

import json
import math
import os
import queue
import shutil
import sys
import threading
import time
from typing import Any

# The JVM must know these when it starts. All others are set afterwards, over a private socket.
LAUNCH_PREFIXES = (
    "spark.master",
    "spark.driver.memory",
    "spark.driver.extra",
    "spark.jars",
    "spark.kerberos.",
)
PROGRESS_SECONDS = 0.5

replies = os.fdopen(os.dup(1), "w", encoding="utf-8")
os.dup2(2, 1)
sys.stdout = sys.stderr
reply_lock = threading.Lock()


def to_json_value(value: Any) -> Any:
    """Converts the value to what strict JSON can hold."""
    if hasattr(value, "toArray"):
        value = value.toArray()
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: to_json_value(item) for key, item in value.items()}
    if isinstance(value, (list, tuple)):
        return [to_json_value(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else "Infinity" if value > 0 else "-Infinity"
    if isinstance(value, int) and abs(value) >= 2**53:
        return str(value)
    return value.isoformat() if hasattr(value, "isoformat") else value


def send(**message: Any) -> None:
    with reply_lock:
        replies.write(json.dumps(to_json_value(message), default=str) + "\n")
        replies.flush()


def send_error(error: Exception) -> None:
    code = getattr(error, "problem_code", None)
    send(error={"type": type(error).__name__, "code": code, "text": str(error)})


def open_session(connection: dict[str, Any]) -> Any:
    import numpy  # noqa: F401  MLlib needs it, and would say so only much later.
    from pyspark.sql import SparkSession

    builder = SparkSession.builder.config(map=connection["properties"])
    if connection.get("remote"):
        os.environ["SPARK_REMOTE"] = connection["remote"]
        session = builder.getOrCreate()
        session.registerProgressHandler(send_remote_progress)
        return session

    from pyspark import SparkConf, SparkContext
    from pyspark.java_gateway import launch_gateway

    os.environ.pop("SPARK_REMOTE", None)
    properties = list(connection["properties"].items())
    at_launch = [pair for pair in properties if pair[0].startswith(LAUNCH_PREFIXES)]
    gateway = launch_gateway(SparkConf(loadDefaults=False).setAll(at_launch))
    conf = SparkConf(_jvm=gateway.jvm).setAppName("Kindling").setAll(properties)
    if conf.get("spark.master", "local").startswith("local"):
        # XGBoost runs in Python workers, which need this environment's packages.
        os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
    context = SparkContext(conf=conf, gateway=gateway)
    context.setLogLevel("WARN")
    threading.Thread(target=poll_progress, args=[context], daemon=True).start()
    return builder.getOrCreate()


def send_remote_progress(stages: Any, **_: Any) -> None:
    total = sum(stage.num_tasks for stage in stages or [])
    if total:
        send(tasks=sum(stage.num_completed_tasks for stage in stages) / total)


def poll_progress(context: Any) -> None:
    tracker = context.statusTracker()
    while True:
        time.sleep(PROGRESS_SECONDS)
        try:
            stages = [tracker.getStageInfo(stage) for stage in tracker.getActiveStageIds()]
        except Exception:  # noqa: BLE001  The session has stopped.
            return
        total = sum(stage.numTasks for stage in stages if stage)
        if total > 1:
            send(tasks=sum(stage.numCompletedTasks for stage in stages if stage) / total)


class Runner:
    def __init__(self) -> None:
        self.requests: queue.Queue[dict[str, Any]] = queue.Queue()
        self.session: Any = None
        self.is_remote = False
        self.names: dict[str, Any] = {}

    def listen(self) -> None:
        for line in sys.stdin.buffer:
            self.requests.put(json.loads(line))
        try:
            if self.session and self.is_remote:
                self.session.interruptAll()
            if self.session:
                self.session.stop()
        finally:
            # Kindling may have quit, and then cannot remove the folder that it made for this file.
            folder = os.path.dirname(__file__)
            if os.path.basename(folder).startswith("kindling-spark-"):
                shutil.rmtree(folder, ignore_errors=True)
            # The JVM ends with the pipe that this process holds open.
            os._exit(0)

    def answer(self, request: dict[str, Any]) -> Any:
        if "connection" in request:
            self.is_remote = bool(request["connection"].get("remote"))
            self.session = open_session(request["connection"])
            return self.session.version
        if "reset" in request:
            self.names = {"__name__": "__main__", "send_event": send}
            return None
        exec(compile(request["statements"], "<pipeline>", "exec"), self.names)  # noqa: S102
        return eval(request["expression"], self.names)

    def serve(self) -> None:
        threading.Thread(target=self.listen, daemon=True).start()
        while True:
            request = self.requests.get()
            try:
                send(value=self.answer(request))
            except Exception as error:  # noqa: BLE001  Every failure is a reply.
                send_error(error)


if __name__ == "__main__":
    # The package kindling_spark is beside this file, where PYTHONSAFEPATH would hide it.
    sys.path.insert(0, os.path.dirname(__file__))
    Runner().serve()
