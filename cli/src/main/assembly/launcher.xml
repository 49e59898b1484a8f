<?xml version="1.0" encoding="UTF-8"?>
<!-- The files at the top level of both archives. -->
<component xmlns="http://maven.apache.org/ASSEMBLY-COMPONENT/2.2.0">
  <files>
    <file>
      <source>${project.basedir}/../headwater</source>
      <fileMode>0755</fileMode>
    </file>
    <file>
      <source>${project.build.directory}/headwater.jar</source>
    </file>
    <file>
      <source>${project.build.directory}/headwater-agent.jar</source>
    </file>
    <file>
      <source>${project.basedir}/../LICENSE</source>
    </file>
  </files>
</component>
