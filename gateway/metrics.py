"""The gateway's figures for Prometheus."""

from prometheus_client import Counter, Gauge

FRAMES = Counter("myoclock_gateway_frames", "Frames committed, repeats included.")
REFUSALS = Counter("myoclock_gateway_refusals", "Frames and connections refused.", ["code"])
DEFERRED = Counter(
    "myoclock_gateway_deferred_frames", "Frames left for their probes to send again.", ["cause"]
)
QUEUED_BYTES = Gauge("myoclock_gateway_queued_bytes", "Frames that wait for a commit, in bytes.")
