<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>geodesic</groupId>
    <artifactId>geodesic-sparks</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>geodesic-spark-4.0</artifactId>
  <packaging>pom</packaging>

  <properties>
    <spark.version>${spark40.version}</spark.version>
  </properties>
</project>
