"""MATLAB files: a matrix or vectors of samples, with any rate, unit and labels saved beside."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from gateway.files import limits
from gateway.files.arrays import check_array
from gateway.files.channel import Contents, Heading, Kind, channels_of
from gateway.files.clocks import clocked
from gateway.files.formats import otb
from gateway.files.kinds import kind_of_heading, says_emg
from gateway.files.labels import parse_label
from gateway.files.libraries import optional_library, reading_as
from gateway.files.options import Request
from gateway.files.selection import listing
from gateway.files.sources import as_floats
from scoring.errors import InputError
from storage.spool import SampleSpool

_FEWEST_SAMPLES = 16
_BLOCK_VALUES = 2**21
_RATE = r"fs|sr|srate|fsamp|fsample|sfreq|rate|freq(?:uency)?|samp\w*(?:rate|freq\w*)"
_UNIT = r"units?"
_LABELS = r"labels?|(?:ch|chan|channel)?_?names|channels|channel_?labels|muscles|description"

Variables = dict[str, Any]


def load(request: Request) -> Contents:
    library = optional_library("pymatreader", "files", "Reading MATLAB files")
    h5py = optional_library("h5py", "files", "Reading MATLAB files")
    with reading_as("a MATLAB file"):
        if not h5py.is_hdf5(request.path):
            limits.check_bytes(request.path.stat().st_size, limits.MAX_UNPACKED_BYTES)
            return _contents(library.read_mat(request.path), request)
        with h5py.File(request.path, "r") as file:  # version 7.3: long matrices stay on disk
            long = {n: v for n, v in file.items() if _is_samples(v) and v.size > _BLOCK_VALUES}
            others = [name for name in file if name not in long and not name.startswith("#")]
            return _contents(
                long | (library.read_mat(request.path, others) if others else {}), request
            )


def _contents(tree: Variables, request: Request) -> Contents:
    variables = dict(_flattened(tree, ""))
    arrays = {name: value for name, value in variables.items() if _is_samples(value)}
    chosen = _chosen(arrays, request.options.sheet)
    rate_hz = _rate(variables, chosen[0])
    headings = [heading for name in chosen for heading in _headings(name, variables)]
    clocks = [] if rate_hz else [name for name in arrays if _is_clock_of(name, chosen[0], arrays)]
    chosen, headings = clocks[:1] + chosen, [_named(name) for name in clocks[:1]] + headings
    limits.check_columns(len(headings))
    spool = _spooled([arrays[name] for name in chosen], len(headings), request)
    headings = [replace(heading, rate_hz=rate_hz) for heading in headings]
    return clocked(channels_of(headings, spool), request.options)


def _flattened(tree: Variables, prefix: str) -> Iterator[tuple[str, Any]]:
    """Variables by their dotted names. Cells of arrays are numbered."""
    for name, value in tree.items():
        if isinstance(value, list) and len(value) == 1:
            value = value[0]
        if isinstance(value, list) and any(_is_samples(cell) for cell in value):
            value = {str(number): cell for number, cell in enumerate(value, 1)}
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{name}.")
        elif not name.startswith("__"):
            yield prefix + name, value


def _is_samples(value: Any) -> bool:
    is_real = getattr(getattr(value, "dtype", None), "kind", "") in ("i", "u", "f")
    return is_real and max(value.shape, default=0) >= _FEWEST_SAMPLES and min(value.shape) > 0


def _named(variable: str) -> Heading:
    return parse_label(variable.rpartition(".")[2])


def _is_vector(array: Any) -> bool:
    return bool(array.size == max(array.shape))


def _is_clock_of(name: str, signal: str, arrays: Variables) -> bool:
    same_length = arrays[name].size == max(arrays[signal].shape)
    return name != signal and same_length and kind_of_heading(_named(name)) == Kind.TIME


def _chosen(arrays: Variables, wanted: str | None) -> list[str]:
    """One matrix, or vectors of one length."""
    names = list(arrays)
    if wanted:
        key = wanted.strip().casefold()
        names = [name for name in names if f"{name.casefold()}.".startswith(f"{key}.")]
        if not names:
            raise InputError(f"--sheet is {wanted!r}, but its arrays are {listing(list(arrays))}.")
    if not (wanted and len(names) == 1):
        names = [name for name in names if kind_of_heading(_named(name)) in (None, Kind.EMG)]
    if not names:
        raise InputError(f"It has no array of EMG samples among {listing(list(arrays)) or 'none'}.")
    for some in (names, [name for name in names if says_emg(name)], _longest(arrays, names)):
        are_vectors = all(_is_vector(arrays[name]) for name in some)
        if len(some) == 1 or (are_vectors and len({arrays[name].size for name in some}) == 1):
            return some
    raise InputError(f"It has several arrays: {listing(names)}. Choose one with --sheet.")


def _longest(arrays: Variables, names: list[str]) -> list[str]:
    """The arrays that are not dwarfed, as lists of events and filter coefficients are."""
    length = max(max(arrays[name].shape) for name in names)
    return [name for name in names if max(arrays[name].shape) > length / 50]


def _beside(variables: Variables, signal: str, pattern: str) -> list[Any]:
    """The variables whose last name matches, those nearest to `signal` first."""
    names = [
        name
        for name in variables
        if re.fullmatch(
            rf"(?:emg_?)?(?:{pattern})(?:_?emg)?(?:_?hz)?", name.rpartition(".")[2], re.I
        )
    ]
    parent = signal.rpartition(".")[0]
    names.sort(key=lambda name: (name.rpartition(".")[0] != parent, not says_emg(name)))
    return [variables[name] for name in names]


def _rate(variables: Variables, signal: str) -> float | None:
    for value in map(np.asarray, _beside(variables, signal, _RATE)):
        if value.dtype.kind in "iuf" and value.size and value.min() == value.max() > 0:
            return float(value.max())
    return None


def _texts(candidates: list[Any], count: int) -> list[str] | None:
    for value in candidates:
        texts = [value] if isinstance(value, str) else value
        is_list = isinstance(texts, list | np.ndarray) and len(texts) == count
        if is_list and all(isinstance(text, str) for text in texts):
            return [text.strip() for text in texts]
    return None


def _headings(name: str, variables: Variables) -> list[Heading]:
    count = min(check_array(variables[name].shape))
    labels = _texts(_beside(variables, name, _LABELS), count)
    if labels and {"Description", "SamplingFrequency"} <= variables.keys():
        return otb.describe(labels)
    headings = [_named(name)] if count == 1 else list(map(parse_label, labels or [""] * count))
    stated = _beside(variables, name, _UNIT)
    units = _texts(stated, count) or (_texts(stated, 1) or [""]) * count
    return [replace(h, unit=h.unit or unit) for h, unit in zip(headings, units, strict=True)]


def _spooled(arrays: list[Any], channels: int, request: Request) -> SampleSpool:
    spool, samples = SampleSpool(channels), max(arrays[0].shape)
    limits.check_samples(channels * samples)
    step = _BLOCK_VALUES // channels
    for start in range(0, samples, step):
        spool.append(np.vstack([_span(array, slice(start, start + step)) for array in arrays]))
        request.progress(min(start + step, samples) / samples)
    return spool


def _span(array: Any, span: slice) -> Any:
    axis = int(np.argmax(array.shape))
    part = np.moveaxis(as_floats(array[(slice(None),) * axis + (span,)]), axis, -1)
    return part.reshape(-1, part.shape[-1])
