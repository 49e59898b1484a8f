<?xml version="1.0" encoding="UTF-8"?>
<!-- The full archive: every command, and the files that an operator needs to deploy it. -->
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>whole</id>
  <formats>
    <format>tar.gz</format>
  </formats>
  <componentDescriptors>
    <componentDescriptor>launcher.xml</componentDescriptor>
  </componentDescriptors>
  <files>
    <file>
      <source>${project.build.directory}/lib/headwater-clip.jar</source>
      <outputDirectory>lib</outputDirectory>
    </file>
  </files>
  <fileSets>
    <fileSet>
      <directory>${project.basedir}/..</directory>
      <outputDirectory>.</outputDirectory>
      <includes>
        <include>README.md</include>
        <include>docs/**</include>
        <include>deploy/grafana/**</include>
        <include>deploy/nginx/**</include>
        <include>deploy/prometheus/**</include>
        <include>deploy/systemd/**</include>
        <include>k8s/**</include>
      </includes>
    </fileSet>
  </fileSets>
  <dependencySets>
    <dependencySet>
      <outputDirectory>lib</outputDirectory>
      <useProjectArtifact>false</useProjectArtifact>
    </dependencySet>
  </dependencySets>
</assembly>
