<?xml version="1.0" encoding="UTF-8"?>
<!-- The agent archive: the same launcher and jar, with only the libraries that the agent command needs. -->
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>agent</id>
  <formats>
    <format>tar.gz</format>
  </formats>
  <componentDescriptors>
    <componentDescriptor>launcher.xml</componentDescriptor>
  </componentDescriptors>
  <fileSets>
    <fileSet>
      <directory>${project.basedir}/../deploy/systemd</directory>
      <outputDirectory>systemd</outputDirectory>
    </fileSet>
    <fileSet>
      <directory>${project.build.directory}/agent-lib</directory>
      <outputDirectory>lib</outputDirectory>
      <excludes>
        <exclude>netty-codec-native-quic-*</exclude>
      </excludes>
    </fileSet>
    <fileSet>
      <directory>${project.build.directory}/agent-lib</directory>
      <outputDirectory>lib</outputDirectory>
      <includes>
        <include>netty-codec-native-quic-*-${agent.platform}.jar</include>
      </includes>
    </fileSet>
  </fileSets>
</assembly>
