"""A cam as TwinCAT Structured Text, for the Tc2_MC2_Camming library."""

import re

from beadpath_core.motion.cams import Cam
from beadpath_core.posts.listing import encoded
from beadpath_core.posts.templates import ascii_of

_FIELDS = ("MasterPos", "SlavePos", "SlaveVelo", "SlaveAcc", "SlaveJerk")


def _real(value: float) -> str:
    digits, _, exponent = repr(value + 0.0).partition("e")
    return (digits if "." in digits else f"{digits}.0") + (exponent and f"E{int(exponent)}")


def structured_text(cam: Cam, name: str) -> bytes:
    """A program that holds the knots, and fills the MC_CAM_REF `Cam_<name>` when it is called."""
    name = re.sub(r"[^A-Za-z0-9]+", "_", ascii_of(name)).strip("_")[:40].rstrip("_") or "cam"
    knots, points = cam.table(cam.knots).tolist(), []
    for number, knot in enumerate(knots, 1):
        values = ", ".join(
            f"{field} := {_real(value)}" for field, value in zip(_FIELDS, knot, strict=True)
        )
        is_last = number == len(knots)
        points.append(
            f"        (PointIndex := {number}, FunctionType := MOTIONFUNCTYPE_POLYNOM5_MM, "
            f"PointType := MOTIONPOINTTYPE_MOTION, RelIndexNextPoint := {int(not is_last)}, "
            f"{values}){'' if is_last else ','}"
        )
    reference = {
        "pArray": "ADR(Points)",
        "ArraySize": "SIZEOF(Points)",
        "TableType": "MC_TABLETYPE_MOTIONFUNCTION",
        "NoOfRows": len(knots),
        "NoOfColumns": 1,
    }
    return encoded(
        [
            f"PROGRAM Define_{name}",
            "VAR_OUTPUT",
            f"    Cam_{name} : MC_CAM_REF;",
            "END_VAR",
            "VAR",
            f"    Points : ARRAY[1..{len(knots)}] OF MC_MotionFunctionPoint := [",
            *points,
            "    ];",
            "END_VAR",
            *(f"Cam_{name}.{field} := {value};" for field, value in reference.items()),
            "END_PROGRAM",
        ]
    )
