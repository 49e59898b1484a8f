<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.headwater</groupId>
    <artifactId>headwater</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>browser-peer</artifactId>
  <description>The engine in a browser tab: compiled by TeaVM, on WebRTC, as an hls.js loader</description>

  <properties>
    <!-- The server serves this folder out of the jar, and "npm pack" makes a package of it. -->
    <module.folder>${project.build.outputDirectory}/dev/headwater/browser/npm</module.folder>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.headwater</groupId>
      <artifactId>swarm-core</artifactId>
    </dependency>
    <dependency>
      <groupId>org.teavm</groupId>
      <artifactId>teavm-jso</artifactId>
      <version>${teavm.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.teavm</groupId>
      <artifactId>teavm-classlib</artifactId>
      <version>${teavm.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>tools.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <resources>
      <resource>
        <directory>src/main/js</directory>
        <targetPath>${module.folder}</targetPath>
        <includes>
          <include>index.d.ts</include>
        </includes>
      </resource>
      <resource>
        <directory>src/main/npm</directory>
        <targetPath>${module.folder}</targetPath>
        <filtering>true</filtering>
      </resource>
      <resource>
        <directory>..</directory>
        <targetPath>${module.folder}</targetPath>
        <includes>
          <include>LICENSE</include>
        </includes>
      </resource>
    </resources>
    <plugins>
      <!--
        Joins the scripts into two, the one that a page imports and the one that follows the first bytes, without a
        bundler's platform-bound program. For that, each import is on one line, and no top-level name is used twice.
        Comments and indentation are dropped to save viewers the bytes, so no string may span lines.
      -->
      <plugin>
        <artifactId>maven-antrun-plugin</artifactId>
        <executions>
          <execution>
            <phase>process-resources</phase>
            <goals>
              <goal>run</goal>
            </goals>
            <configuration>
              <target>
                <macrodef name="join">
                  <attribute name="files"/>
                  <attribute name="into"/>
                  <attribute name="export"/>
                  <sequential>
                    <concat destfile="${module.folder}/@{into}" encoding="UTF-8" outputencoding="UTF-8">
                      <filelist dir="${project.basedir}/src/main/js" files="@{files},@{into}"/>
                      <filterchain>
                        <tokenfilter>
                          <filetokenizer/>
                          <replaceregex pattern="^import .*\n|^export (?!\w+ @{export}\b)" flags="gm" replace=""/>
                          <replaceregex pattern="^ */\*\*[^*]*(\*+[^*/][^*]*)*\*+/\n" flags="gm" replace=""/>
                          <replaceregex pattern="/\*\* @type [^*]*\*/ " flags="g" replace=""/>
                          <replaceregex pattern="^ *//.*\n" flags="gm" replace=""/>
                          <replaceregex pattern="^ +" flags="gm" replace=""/>
                        </tokenfilter>
                      </filterchain>
                    </concat>
                  </sequential>
                </macrodef>
                <join files="bytes.js,requests.js,loader.js,load-switch.js,first-bytes.js,briefing.js,membership.js,title.js,revision.js,source.js,experience.js,reports.js" into="headwater.js" export="attach"/>
                <join files="bytes.js,signalling.js,link.js,mesh.js,origin.js,tickets.js,title-check.js" into="swarm.js" export="Swarm"/>
              </target>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <groupId>org.teavm</groupId>
        <artifactId>teavm-maven-plugin</artifactId>
        <version>${teavm.version}</version>
        <executions>
          <execution>
            <phase>process-classes</phase>
            <goals>
              <goal>compile</goal>
            </goals>
            <configuration>
              <mainClass>dev.headwater.browser.Exports</mainClass>
              <targetDirectory>${module.folder}</targetDirectory>
              <targetFileName>engine.js</targetFileName>
              <jsModuleType>ES2015</jsModuleType>
              <minifying>true</minifying>
              <optimizationLevel>ADVANCED</optimizationLevel>
              <!-- Without it, an index out of bounds or a null would pass unnoticed where the JVM throws. -->
              <strict>true</strict>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
