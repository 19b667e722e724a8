package org.covertune.spark;

import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.covertune.env.EnvSpec;
import org.covertune.train.EpisodeJob;
import org.jspecify.annotations.Nullable;

/**
 * A job with a copy of its environment's files. Unlike {@code SparkContext.addFile}, this takes
 * directories of classes, jars that share a name, and a file that changed since an earlier run.
 */
final class Shipment implements Serializable {
  private static final long serialVersionUID = 1;
  private static final String PYTHON_VARIABLE = "COVERTUNE_PYTHON";

  private final EpisodeJob job;

  /** By relative path: Python sources at the top, class path entries under their own names. */
  private final Map<String, byte[]> files = new TreeMap<>();

  private final List<String> classpath = new ArrayList<>();
  private final @Nullable String driversPython = System.getenv(PYTHON_VARIABLE);

  private Shipment(EpisodeJob job) {
    this.job = job;
  }

  static Shipment pack(EpisodeJob job) {
    Shipment shipment = new Shipment(job);
    job.environment().ifPresent(shipment::addFilesOf);
    return shipment;
  }

  private void addFilesOf(EnvSpec spec) {
    try {
      if (spec.pythonFile().isPresent()) {
        addPythonSources(spec.pythonFile().get().resolveSibling("."));
      }
      for (String entry : spec.classpath()) {
        String name = "classpath-" + classpath.size();
        classpath.add(name);
        add(name, Path.of(entry), file -> true);
      }
    } catch (IOException | UncheckedIOException e) {
      throw new IllegalArgumentException("Cannot read a file to send to the executors: " + e, e);
    }
  }

  /** Adds what the environment's file can import from its own directory. */
  private void addPythonSources(Path directory) throws IOException {
    try (Stream<Path> entries = Files.list(directory)) {
      for (Path entry : entries.toList()) {
        if (Files.isRegularFile(entry) || Files.exists(entry.resolve("__init__.py"))) {
          add(entry.getFileName().toString(), entry, file -> file.toString().endsWith(".py"));
        }
      }
    }
  }

  private void add(String name, Path root, Predicate<Path> wanted) throws IOException {
    try (Stream<Path> tree = Files.walk(root, FileVisitOption.FOLLOW_LINKS)) {
      for (Path file : tree.filter(wanted).filter(Files::isRegularFile).toList()) {
        String relative = Path.of(name).resolve(root.relativize(file)).toString();
        files.put(
            relative.replace(file.getFileSystem().getSeparator(), "/"), Files.readAllBytes(file));
      }
    }
  }

  /** Writes the files into an empty directory, and returns the job that uses them there. */
  EpisodeJob unpack(Path directory) {
    try {
      for (Map.Entry<String, byte[]> file : files.entrySet()) {
        Path target = directory.resolve(file.getKey());
        Files.createDirectories(target.getParent());
        Files.write(target, file.getValue());
      }
      if (job.environment().flatMap(EnvSpec::pythonFile).isPresent()) {
        linkNeighbours(directory);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return job.environment().map(spec -> job.withEnvironment(moved(spec, directory))).orElse(job);
  }

  /** Spark puts {@code --files} in the parent, and a script may look for them beside itself. */
  private static void linkNeighbours(Path directory) throws IOException {
    try (Stream<Path> neighbours = Files.list(directory.toAbsolutePath().getParent())) {
      for (Path file : neighbours.filter(Files::isRegularFile).toList()) {
        Path link = directory.resolve(file.getFileName());
        if (!Files.exists(link)) {
          Files.createSymbolicLink(link, file);
        }
      }
    }
  }

  private EnvSpec moved(EnvSpec spec, Path directory) {
    EnvSpec moved =
        spec.pythonFile()
            .map(file -> spec.withPythonFile(directory.resolve(file.getFileName())))
            .orElse(spec)
            .withClasspath(
                classpath.stream()
                    .map(directory::resolve)
                    .filter(Files::exists)
                    .map(Path::toString)
                    .toList());
    if (spec.python() == null
        && System.getenv(PYTHON_VARIABLE) == null
        && driversPython != null
        && Files.isExecutable(Path.of(driversPython))) {
      return moved.withPython(driversPython);
    }
    return moved;
  }
}
