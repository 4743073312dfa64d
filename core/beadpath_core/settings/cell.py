"""The cell: its tool and work object, and the weld data that its controller takes."""

from beadpath_core.settings.fields import Identifier, Numbers, Quaternion, Table, Vector, setting

_UNTURNED = (1.0, 0.0, 0.0, 0.0)


class Tool(Table):
    """The deposition head."""

    name: Identifier = setting("tHead", "The tool's name in the program.")
    declare: bool = setting(True, "Off: the controller already holds a tool of this name.")
    position: Vector | None = setting(None, "The tool centre point, from the flange.", "mm")
    orientation: Quaternion = setting(_UNTURNED, "The tool's quaternion, scalar part first.")
    mass: float = setting(1.0, "Mass of the head.", "kg", 0.001, 5000)
    centre_of_mass: Vector = setting((0.0, 0.0, 1.0), "Centre of mass, from the flange.", "mm")


class WorkObject(Table):
    """The frame in which the part is built."""

    name: Identifier = setting("wPart", "The work object's name in the program.")
    declare: bool = setting(True, "Off: the controller already holds a work object of this name.")
    position: Vector | None = setting(None, "Its origin, from the robot's base.", "mm")
    orientation: Quaternion = setting(_UNTURNED, "Its quaternion, scalar part first.")


class Cell(Table):
    """Machine, tool and work object."""

    tool: Tool = Tool()
    work_object: WorkObject = WorkObject()

    @property
    def is_placeholder(self) -> bool:
        """Whether the program has to make up its tool or work object."""
        return any(f.declare and f.position is None for f in (self.tool, self.work_object))


class WeldData(Table):
    """One named set of process values."""

    values: Numbers | None = setting(
        None, "The twelve numbers of rapid-md. Unset: the controller holds data of this name."
    )
