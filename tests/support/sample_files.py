"""Small files in each format, built here from known samples."""

import json
import struct

import edfio
import numpy as np

from gateway.files import ReadOptions, read_recording

SAMPLES = np.random.default_rng(6).normal(0, 80, (2, 600)).round(2)


def table(rows=600, rate_hz=1000):
    """A header and rows of text cells: time, then SAMPLES in microvolts."""
    body = [[f"{i / rate_hz:.6f}", *(f"{v:.2f}" for v in SAMPLES[:, i])] for i in range(rows)]
    return [["time_s", "RF (µV)", "VL (µV)"], *body]


def lines(rows, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def read_bytes(folder, content, name="sample.csv", **options):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_recording(path, ReadOptions(**options))


def edf(signals=None, record_s=0.1, **keywords):
    """`signals` are (label, unit, rate_hz, samples). Written by edfio, not by Myoclock."""
    signals = signals or [("RF", "uV", 1000, SAMPLES[0]), ("VL", "uV", 1000, SAMPLES[1])]
    made = [
        edfio.EdfSignal(samples, rate_hz, label=label, physical_dimension=unit)
        for label, unit, rate_hz, samples in signals
    ]
    return edfio.Edf(made, data_record_duration=record_s, **keywords).to_bytes()


def poly5(declared=600, per_block=64):
    header = struct.pack(
        "<31sH81pHHBHI4x7HIHHH64x",
        *(b"POLY SAMPLE FILEversion 2.03\r\n\x1a", 203, b"test", 1000, 1000, 0, 4, declared),
        *(2024, 1, 1, 1, 0, 0, 0, 10, per_block, 8 * per_block, 0),
    )
    halves = [f"({half}) {name}".encode() for name in ("RF", "VL") for half in ("Lo", "Hi")]
    described = b"".join(struct.pack("<41p4x11p80x", name, b"\xb5V") for name in halves)
    padded = np.pad(SAMPLES, ((0, 0), (0, -600 % per_block))).T.astype("<f4")
    blocks = (bytes(86) + block.tobytes() for block in padded.reshape(-1, 2 * per_block))
    return header + described + b"".join(blocks)


def tdf(segments=((0, 600),), by_frame=False):
    volts = (SAMPLES / 1e6).astype("<f4")
    labels = [name.ljust(256, b"\0") for name in (b"RF", b"VL")]
    block = struct.pack("<iifi2h", 2, 1000, 0, 551, 0, 1)
    if by_frame:
        block += b"".join(labels) + volts.T.tobytes()
    for label, track in zip(labels, volts, strict=True) if not by_frame else ():
        block += label + struct.pack("<i4x", len(segments)) + np.array(segments, "<i4").tobytes()
        block += b"".join(track[start : start + length].tobytes() for start, length in segments)
    signature = bytes.fromhex("824b6041d31184ca6000b6ac16680c08")
    entry = struct.pack("<4I272x", 11, 2 if by_frame else 1, 64 + 288, len(block))
    return struct.pack("<16s2I40x", signature, 1, 1) + entry + block


def delsys():
    label = (
        "Label: S1: {} Sampling frequency: {:e} Number of points: {} start: 0.0 "
        "Unit: {} Domain Unit: s\n"
    )
    rows = [["X[s]", '"S1: EMG 1"', "X[s]", '"S1: ACC.X 1"']]
    for i, value in enumerate(SAMPLES[0]):
        slow = [f"{i / 148.1481:.7g}", 0.5] if i < 70 else ["", ""]
        rows.append([f"{i / 1259.259:.7g}", f"{value / 1e6:.7g}", *slow])
    notes = label.format("EMG 1", 1259.259, 600, "V") + label.format("ACC.X 1", 148.1481, 70, "g")
    return notes + "\n" + lines(rows)


def opensignals(skip=()):
    device = {
        "sampling rate": 1000,
        "sensor": ["EMGBITREV", "ECGBIT"],
        "label": ["A1", "A2"],
        "column": ["nSeq", "I1", "A1", "A2"],
    }
    rows = [
        [i % 16, 0, *(SAMPLES[:, i] + 512).astype(int), ""] for i in range(600) if i not in skip
    ]
    header = f"# OpenSignals Text File Format\n# {json.dumps({'device': device})}\n# EndOfHeader\n"
    return header + lines(rows, "\t")


def biometrics():
    return (
        "File Name: test.log\n"
        "Channel 1: 'Recto Femoral', 600 values, engineering units: mV, no filters.\n"
        "Channel 2: 'Knee', 30 values, engineering units: deg, no filters, "
        "extrapolated from 50 to 1000 samples per second.\n\n"
    ) + lines(([f"{a / 1000:.5f}", b] for a, b in SAMPLES.T), "\t")


def emt():
    notes = "BTS ASCII format\n\nMeasure unit: \tmV\nFrequency:    \t1000 Hz\nFrames: \t600\n\n"
    rows = (
        [f"{i:6}", f"{i / 1000:6.3f}", f"{v / 1000:9.5f}", ""] for i, v in enumerate(SAMPLES[0])
    )
    return notes + lines([[" Frame", "  Time", "Voltage:LDA~2", ""], *rows], "\t")
