#!/usr/bin/env bash
# Proves a bundle on Linux with no Python on the PATH: installer/check_bundle.sh DIR
set -euo pipefail
root="$(cd "$(dirname "$0")/.." && pwd)"
bundle="$(cd "$1" && pwd)"
work="$(mktemp -d)"
trap 'rm -rf "$work"' EXIT
cd "$work"

mcs -r:"$bundle/addin/Beadpath.dll" -out:api.exe "$root/tests/dotnet/ApiUser.cs"
bare=(env -i PATH="$work" HOME="$work" MONO_PATH="$bundle/addin")
"${bare[@]}" "$bundle/beadpath" slice "$root/examples/link.dxf" --height 3 -o dxf
"${bare[@]}" "$bundle/beadpath" slice "$root/examples/flange.step" --layer-height 4 --post rapid-md -o cli
"${bare[@]}" "$bundle/beadpath" check cli
"${bare[@]}" "$bundle/beadpath" wrap helix --profile "$root/examples/shaft.step"
"${bare[@]}" "$(command -v mono)" api.exe "$root/examples/flange.step"
"${bare[@]}" "$bundle/beadpath" slice "$root/examples/flange.step" -o again 2>messages
if grep Compiling messages; then exit 1; fi
"${bare[@]}" "$bundle/beadpath" freecad --install Mod
grep -q serve Mod/Beadpath/beadpath_freecad/engine.json
cmp cli/BP_flange.mod first/BP_flange.mod
echo "The bundle slices STEP and DXF, and the C# program writes the same RAPID on it."
