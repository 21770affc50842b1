# shellcheck shell=bash
# shellcheck disable=SC2034 # The scripts that source this file read its variables.
# Finds Java and the jars, in a checkout, an unpacked archive or the Python package, and makes what is missing.

root=$(dirname "$(dirname "${BASH_SOURCE[0]}")")
if [[ -f $root/lib/geodesic-spark.jar ]]; then
  target=$root/lib
  job_jar=$target/geodesic-spark.jar
else
  target=$root/jobs/target
  job_jar=$root/distribution/target/geodesic-spark.jar
fi
stamp=$target/launcher.stamp
cache=${XDG_CACHE_HOME:-${HOME:-}/.cache}/geodesic

# The names of settings that hold a credential, which anybody could read on a command line.
secret_name='(secret\.key|password|session\.token|account\.key|encryption\.key|SECRET_ACCESS_KEY|SESSION_TOKEN)'

fail() {
  printf 'geodesic: %s\n' "$1" >&2
  exit "${2:-2}"
}

joined() {
  local IFS=$1
  shift
  printf '%s\n' "$*"
}

find_java() {
  java=${JAVA_HOME:+$JAVA_HOME/bin/}java
  java=$(command -v "$java") || fail "no Java found. Install a JDK, 17 or newer, or set JAVA_HOME."
  local release
  release=$(dirname "$(realpath "$java" 2>/dev/null || echo "$java")")/../release
  if [[ -f $release ]]; then
    java_version=$(sed -n 's/^JAVA_VERSION="\([^"]*\)".*/\1/p' "$release")
  else
    java_version=$("$java" -version 2>&1 | sed -n 's/.* version "\([^"]*\)".*/\1/p') || true
  fi
  java_major=${java_version%%[!0-9]*}
  ((${java_major:-0} >= 17)) ||
    fail "$java is Java ${java_version:-of no known version}. Set JAVA_HOME to a JDK, 17 or newer."
}

# Whether there is such a class path file, and every jar in it.
is_whole() {
  [[ -s $1 ]] || return 1
  local jar jars
  IFS=: read -ra jars <<<"$(<"$1")"
  for jar in "${jars[@]}"; do
    [[ -f $jar ]] || return 1
  done
}

# is_built MODULE. The stamp holds the checkout's place, because class paths are absolute.
is_built() {
  [[ $target == "$root/lib" ]] && return
  [[ -f $stamp && -f $target/geodesic-jobs.jar && $(<"$stamp") == "$root" ]] || return 1
  [[ $1 == jobs || ($job_jar -nt $stamp && $job_jar -nt $root/distribution/pom.xml) ]] || return 1
  is_whole "$target/spark.classpath" && is_whole "$target/runtime.classpath" || return 1
  [[ -z $(find "$root/pom.xml" "$root"/{lib-geodesic,jobs}/{pom.xml,src/main} \
    "$root"/conf/spark-{common,local}.conf -newer "$stamp" -print -quit) ]]
}

# maven LOG ARGUMENTS
maven() {
  local log=$1
  shift
  if ! (cd "$root" && mvn --batch-mode --quiet "$@") >"$log" 2>&1 </dev/null; then
    tail -n 40 "$log" >&2
    fail "Maven failed. Its whole log is $log." 1
  fi
}

# build MODULE, in a subshell. Launchers that start together take turns, and only the first builds.
build() (
  command -v mvn >/dev/null || fail "the first run builds with Maven, but mvn is not on the PATH."
  mkdir -p "$target" || fail "cannot build in $root: it is not writable."
  lock=$target/launcher.lock
  until ln -s "$$" "$lock" 2>/dev/null; do
    owner=$(readlink "$lock") || [[ -w $target ]] || fail "cannot build: $target is not writable."
    [[ -z $owner ]] || kill -0 "$owner" 2>/dev/null || rm -f "$lock"
    sleep 1
  done
  trap 'rm -f "$lock"' EXIT
  is_built "$1" && return
  echo "Building geodesic (the first build also downloads Spark and PyTorch)..." >&2
  rm -f "$stamp"
  printf '%s\n' "$root" >"$stamp.new"
  maven "$target/launcher.log" -Dquick -DskipTests -Dmaven.test.skip=true \
    -Dassembly.skipAssembly=true --projects "$1" --also-make package
  mv "$stamp.new" "$stamp"
)

# Sets spark_jars and our_jars. A checkout runs without the job jar, which takes long to make.
find_embedded() {
  is_new_build=false
  if ! is_built jobs; then
    build jobs
    is_new_build=true
  fi
  if [[ $target == "$root/lib" ]]; then
    # The Python package has no Spark of its own, and names that of PySpark.
    spark_jars=$(joined : "${GEODESIC_SPARK_JARS:-$target/spark}"/*.jar)
    our_jars=$job_jar
  else
    spark_jars=$(<"$target/spark.classpath")
    our_jars=$(<"$target/runtime.classpath"):$target/geodesic-jobs.jar
  fi
}

# Sets archive to the place of the class archive for this Java and these jars of Spark. The JVM would
# ignore an archive of other files, so the name follows from their paths, sizes and times.
name_archive() {
  local jars key
  IFS=: read -ra jars <<<"$spark_jars"
  key=$({ echo "$java_version" && LC_ALL=C TZ=UTC ls -lLn "$java" "${jars[@]}"; } | cksum)
  archive=$cache/classes-${key%% *}.jsa
}

# Sets spark_submit and spark_jars, and makes the job jar unless one is named.
find_installed() {
  spark_submit=$SPARK_HOME/bin/spark-submit
  [[ -x $spark_submit ]] || fail "SPARK_HOME is $SPARK_HOME, which has no bin/spark-submit."
  spark_jars=$(joined : "$SPARK_HOME"/jars/*.jar)
  if [[ -n ${GEODESIC_JAR:-} ]]; then
    job_jar=$GEODESIC_JAR
  else
    is_built distribution || build distribution
  fi
}

# Sets s3_jars to what the Spark of spark_jars lacks for s3a://. They must match its versions.
find_s3() {
  s3_jars=
  [[ $spark_jars != */hadoop-aws-* && $spark_jars =~ /hadoop-client-api-([0-9.]+)\.jar ]] || return 0
  local hadoop=${BASH_REMATCH[1]}
  [[ $spark_jars =~ /spark-core_([0-9.]+)-([0-9.]+)\.jar ]] || return 0
  local scala=${BASH_REMATCH[1]} spark=${BASH_REMATCH[2]}
  local list=$cache/s3-$spark-$scala-$hadoop.classpath
  if ! is_whole "$list"; then
    command -v mvn >/dev/null || fail "the S3 jars are fetched with Maven, but mvn is not on the PATH."
    mkdir -p "$cache" || fail "cannot write to $cache. Set XDG_CACHE_HOME to a writable folder."
    echo "Fetching the S3 jars for Hadoop $hadoop (once, up to 700 MB)..." >&2
    maven "$cache/s3.log" --file submit-scripts/s3-jars.xml "-Dhadoop.version=$hadoop" \
      "-Dscala.version=$scala" "-Dspark.version=$spark" "-Dmdep.outputFile=$list.$$" \
      dependency:build-classpath
    mv -f "$list.$$" "$list"
  fi
  s3_jars=$(<"$list")
}
