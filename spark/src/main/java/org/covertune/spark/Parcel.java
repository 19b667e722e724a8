package org.covertune.spark;

import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.covertune.env.EnvSpec;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A copy of the files of an environment or a controller. Unlike {@code SparkContext.addFile}, this
 * takes directories of classes, jars that share a name, and a file that changed since an earlier
 * run.
 */
final class Parcel implements Serializable {
  private static final long serialVersionUID = 1;
  private static final String PYTHON_VARIABLE = "COVERTUNE_PYTHON";

  private final EnvSpec spec;

  /** By relative path: Python's files at the top, class path entries under their own names. */
  private final Map<String, byte[]> files = new TreeMap<>();

  private final Set<String> programs = new HashSet<>();
  private final List<String> classpath = new ArrayList<>();
  private final @Nullable String driversPython = System.getenv(PYTHON_VARIABLE);

  Parcel(EnvSpec spec) {
    this.spec = spec;
    try {
      if (spec.pythonFile().isPresent()) {
        addPythonFiles(
            Objects.requireNonNull(spec.pythonFile().get().toAbsolutePath().getParent()));
      }
      for (String entry : spec.classpath()) {
        String name = "classpath-" + classpath.size();
        classpath.add(name);
        addTree(name, Path.of(entry));
      }
    } catch (IOException | UncheckedIOException e) {
      throw new IllegalArgumentException("Cannot read a file to send to the executors: " + e, e);
    }
  }

  private void addPythonFiles(Path directory) throws IOException {
    Logger log = LoggerFactory.getLogger(Parcel.class);
    for (Path file : PythonFiles.in(directory, PythonFiles.DATA_BYTES, log::warn)) {
      add(directory.relativize(file), file);
    }
  }

  private void addTree(String name, Path root) throws IOException {
    try (Stream<Path> tree = Files.walk(root, FileVisitOption.FOLLOW_LINKS)) {
      for (Path file : tree.filter(Files::isRegularFile).toList()) {
        add(Path.of(name).resolve(root.relativize(file)), file);
      }
    }
  }

  private void add(Path relative, Path file) throws IOException {
    String name = relative.toString().replace(file.getFileSystem().getSeparator(), "/");
    files.put(name, Files.readAllBytes(file));
    if (Files.isExecutable(file)) {
      programs.add(name);
    }
  }

  /** Writes the files into an empty directory, and returns their description there. */
  EnvSpec unpack(Path directory) {
    try {
      for (Map.Entry<String, byte[]> file : files.entrySet()) {
        Path target = directory.resolve(file.getKey());
        Files.createDirectories(target.getParent());
        Files.write(target, file.getValue());
        if (programs.contains(file.getKey())) {
          target.toFile().setExecutable(true);
        }
      }
      if (spec.pythonFile().isPresent()) {
        linkNeighbours(directory);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return moved(directory);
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

  private EnvSpec moved(Path directory) {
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
