<?xml version="1.0" encoding="UTF-8" standalone="no" ?>
<package format="1" xmlns="https://wiki.freecad.org/Package_Metadata">
  <name>Beadpath</name>
  <description>Turns a solid into a robot program that builds it by metal deposition.</description>
  <version>VERSION</version>
  <license>Apache-2.0</license>
  <icon>beadpath_freecad/job.svg</icon>
  <content>
    <workbench>
      <classname>BeadpathWorkbench</classname>
      <subdirectory>./</subdirectory>
    </workbench>
  </content>
</package>
