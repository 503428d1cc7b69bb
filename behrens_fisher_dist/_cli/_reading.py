"""Reading the data as the flags say."""

import argparse
import dataclasses

from ..reading import Dataset, ReadOptions, load, read_options


def read_groups(options: argparse.Namespace) -> Dataset:
    return load(options.files, chosen_options(options))


def chosen_options(options: argparse.Namespace) -> ReadOptions:
    names = ["sheet", *(field.name for field in dataclasses.fields(ReadOptions))]
    return read_options(**{name: getattr(options, name, None) for name in names})
