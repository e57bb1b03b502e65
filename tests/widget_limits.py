"""Push a widget's controls to their limits, through the same path as a hand on the screen."""

import warnings

import ipywidgets


def push_to_limits(explorer):
    """Fail on an error, a warning, or a control whose ends give the same picture."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        warnings.simplefilter("error", UserWarning)
        starts = {name: box.value for name, box in explorer._inputs.items()}
        for name, box in explorer._inputs.items():
            pictures = {move(explorer, name, value) for value in positions(box)}
            assert len(pictures) > 1, f"{explorer}: {name} does not change the picture"
            move(explorer, name, starts[name])
        for end in (0, -1):
            for name, box in explorer._inputs.items():
                move(explorer, name, positions(box)[end])


def positions(box):
    if isinstance(box, ipywidgets.Checkbox):
        return [False, True]
    if isinstance(box, ipywidgets.Dropdown):
        return list(box.options)
    return [box.options[0], box.value, box.options[-1]]


def move(explorer, name, value):
    explorer._inputs[name].value = value
    if explorer._error:
        raise AssertionError(f"{explorer} fails at {explorer._values}") from explorer._error
    return bytes(explorer._image.value)
