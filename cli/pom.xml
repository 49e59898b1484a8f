<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.headwater</groupId>
    <artifactId>headwater</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>cli</artifactId>
  <description>The headwater command</description>

  <properties>
    <tests.forks>2</tests.forks>
    <!-- The libraries that the agent command needs. -->
    <agent.libraries>
      swarm-core, netty-support, peer-agent, portmapper, commons-io, commons-collections4, commons-lang3,
      picocli, slf4j-api, logback-classic, logback-core, micrometer-commons, micrometer-core,
      micrometer-observation, micrometer-registry-prometheus, HdrHistogram, prometheus-metrics-config,
      prometheus-metrics-core, prometheus-metrics-exposition-textformats, prometheus-metrics-model,
      prometheus-metrics-tracer-common, netty-buffer, netty-codec-base, netty-codec-classes-quic,
      netty-codec-compression, netty-codec-http, netty-codec-native-quic, netty-common, netty-handler,
      netty-resolver, netty-transport, netty-transport-classes-epoll, netty-transport-native-epoll,
      netty-transport-native-unix-common
    </agent.libraries>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.headwater</groupId>
      <artifactId>server</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.headwater</groupId>
      <artifactId>tracker-service</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.headwater</groupId>
      <artifactId>peer-agent</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.headwater</groupId>
      <artifactId>simulator</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.headwater</groupId>
      <artifactId>load-test</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
      <version>4.7.7</version>
    </dependency>
    <dependency>
      <groupId>me.tongfei</groupId>
      <artifactId>progressbar</artifactId>
      <version>0.10.2</version>
    </dependency>
    <!-- Only so that the rules on packages cover it too. -->
    <dependency>
      <groupId>dev.headwater</groupId>
      <artifactId>bench</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <!-- The check of the public API loads classes of browser-peer, which does not pass this library on. -->
    <dependency>
      <groupId>org.teavm</groupId>
      <artifactId>teavm-jso</artifactId>
      <version>${teavm.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <finalName>headwater</finalName>
    <plugins>
      <!-- Before the jar, whose date tells the launcher that the build is whole. -->
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <executions>
          <execution>
            <phase>prepare-package</phase>
            <goals>
              <goal>copy-dependencies</goal>
            </goals>
            <configuration>
              <includeScope>runtime</includeScope>
              <outputDirectory>${project.build.directory}/lib</outputDirectory>
              <silent>true</silent>
            </configuration>
          </execution>
          <execution>
            <id>agent-class-path</id>
            <phase>prepare-package</phase>
            <goals>
              <goal>build-classpath</goal>
            </goals>
            <configuration>
              <includeScope>runtime</includeScope>
              <includeArtifactIds>${agent.libraries}</includeArtifactIds>
              <prefix>lib</prefix>
              <fileSeparator>/</fileSeparator>
              <pathSeparator>:</pathSeparator>
              <outputProperty>agent.jars</outputProperty>
              <silent>true</silent>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <!-- A manifest separates its jars by spaces, and Maven would trim a separator that is only a space. -->
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>build-helper-maven-plugin</artifactId>
        <version>3.6.1</version>
        <executions>
          <execution>
            <phase>prepare-package</phase>
            <goals>
              <goal>regex-property</goal>
            </goals>
            <configuration>
              <name>agent.classPath</name>
              <value>${agent.jars}</value>
              <regex>jar:lib</regex>
              <replacement>jar lib</replacement>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <forceCreation>true</forceCreation>
          <excludes>**/demo/clip/**</excludes>
          <archive>
            <manifest>
              <mainClass>dev.headwater.cli.Headwater</mainClass>
              <addDefaultImplementationEntries>true</addDefaultImplementationEntries>
            </manifest>
            <manifestEntries>
              <Enable-Native-Access>ALL-UNNAMED</Enable-Native-Access>
            </manifestEntries>
          </archive>
        </configuration>
        <executions>
          <!-- Java keeps an index of every jar on the class path, which would cost an agent 10 MB of memory. -->
          <execution>
            <id>agent</id>
            <phase>prepare-package</phase>
            <goals>
              <goal>jar</goal>
            </goals>
            <configuration>
              <classifier>agent</classifier>
              <archive>
                <manifestEntries>
                  <Class-Path>${agent.classPath}</Class-Path>
                </manifestEntries>
              </archive>
            </configuration>
          </execution>
          <!-- The demo's clip has a jar of its own, so that the agent's archive can leave it out. -->
          <execution>
            <id>clip</id>
            <phase>prepare-package</phase>
            <goals>
              <goal>jar</goal>
            </goals>
            <configuration combine.self="override">
              <classifier>clip</classifier>
              <includes>**/demo/clip/**</includes>
              <outputDirectory>${project.build.directory}/lib</outputDirectory>
            </configuration>
          </execution>
          <execution>
            <id>default-jar</id>
            <configuration>
              <archive>
                <manifest>
                  <addClasspath>true</addClasspath>
                  <classpathPrefix>lib/</classpathPrefix>
                </manifest>
                <manifestEntries>
                  <Class-Path>lib/headwater-clip.jar</Class-Path>
                </manifestEntries>
              </archive>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- The launcher's build, which passes -Dquick, needs no archives. -->
    <profile>
      <id>packages</id>
      <activation>
        <property>
          <name>!quick</name>
        </property>
      </activation>
      <properties>
        <!-- The one platform whose QUIC library the agent's archive has. -->
        <agent.platform>linux-x86_64</agent.platform>
      </properties>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-dependency-plugin</artifactId>
            <executions>
              <execution>
                <id>agent-lib</id>
                <phase>prepare-package</phase>
                <goals>
                  <goal>copy-dependencies</goal>
                </goals>
                <configuration>
                  <includeScope>runtime</includeScope>
                  <includeArtifactIds>${agent.libraries}</includeArtifactIds>
                  <outputDirectory>${project.build.directory}/agent-lib</outputDirectory>
                  <silent>true</silent>
                </configuration>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <artifactId>maven-assembly-plugin</artifactId>
            <version>3.8.0</version>
            <configuration>
              <appendAssemblyId>false</appendAssemblyId>
              <attach>false</attach>
              <tarLongFileMode>posix</tarLongFileMode>
              <overrideUid>0</overrideUid>
              <overrideGid>0</overrideGid>
            </configuration>
            <executions>
              <execution>
                <id>whole</id>
                <phase>package</phase>
                <goals>
                  <goal>single</goal>
                </goals>
                <configuration>
                  <finalName>headwater-${project.version}</finalName>
                  <descriptors>src/main/assembly/whole.xml</descriptors>
                </configuration>
              </execution>
              <execution>
                <id>agent</id>
                <phase>package</phase>
                <goals>
                  <goal>single</goal>
                </goals>
                <configuration>
                  <finalName>headwater-agent-${project.version}</finalName>
                  <descriptors>src/main/assembly/agent.xml</descriptors>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
