<?xml version="1.0" encoding="utf-8"?>
<TecnomatixConfigurationData>
  <ConfigurationsSection>
    <Configuration ID="newassembler" Name="newassembler">
      <DotNetCommands>
        <Assembly File="DotNetCommands\Beadpath\Beadpath.ProcessSimulate.dll">
          <DotNetCommand Namespace="Beadpath.ProcessSimulate" ClassName="BeadpathCommand" />
        </Assembly>
      </DotNetCommands>
    </Configuration>
    <Configuration ID="newassemblertc" Name="newassemblertc">
      <DotNetCommands>
        <Assembly File="DotNetCommands\Beadpath\Beadpath.ProcessSimulate.dll">
          <DotNetCommand Namespace="Beadpath.ProcessSimulate" ClassName="BeadpathCommand" />
        </Assembly>
      </DotNetCommands>
    </Configuration>
    <Configuration ID="viewer" Name="viewer">
      <DotNetCommands>
        <Assembly File="DotNetCommands\Beadpath\Beadpath.ProcessSimulate.dll">
          <DotNetCommand Namespace="Beadpath.ProcessSimulate" ClassName="BeadpathCommand" />
        </Assembly>
      </DotNetCommands>
    </Configuration>
    <Configuration ID="newviewer" Name="newviewer">
      <DotNetCommands>
        <Assembly File="DotNetCommands\Beadpath\Beadpath.ProcessSimulate.dll">
          <DotNetCommand Namespace="Beadpath.ProcessSimulate" ClassName="BeadpathCommand" />
        </Assembly>
      </DotNetCommands>
    </Configuration>
  </ConfigurationsSection>
</TecnomatixConfigurationData>
