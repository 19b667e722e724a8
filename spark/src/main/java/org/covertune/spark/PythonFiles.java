package org.covertune.spark;

import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.covertune.train.store.RunFiles;

/**
 * What an environment's file can import from its directory, and the data of those packages. Any
 * folder with a source in it is a package, as Python needs no {@code __init__.py}.
 */
final class PythonFiles extends SimpleFileVisitor<Path> {
  /** A folder of scripts may also hold a data set, and all that is sent is held in memory. */
  static final long DATA_BYTES = 64L << 20;

  /** These mark a virtual environment, a Conda environment and a run. */
  private static final List<String> FOREIGN = List.of("pyvenv.cfg", "conda-meta", RunFiles.STUDY);

  private final Path root;
  private final List<Path> sources = new ArrayList<>();
  private final Set<Path> packages = new HashSet<>();
  private final Map<Path, Long> otherSizes = new TreeMap<>();

  private PythonFiles(Path root) {
    this.root = root;
  }

  /** Returns all sources, and the smallest data files that fit. It warns of the others. */
  static List<Path> in(Path root, long dataBytes, Consumer<String> warnings) throws IOException {
    PythonFiles found = new PythonFiles(root);
    Files.walkFileTree(root, Set.of(FileVisitOption.FOLLOW_LINKS), Integer.MAX_VALUE, found);
    List<Path> files = new ArrayList<>(found.sources);
    List<Path> leftOut = new ArrayList<>();
    long left = dataBytes;
    for (Map.Entry<Path, Long> data : found.dataBySize()) {
      left -= data.getValue();
      (left >= 0 ? files : leftOut).add(data.getKey());
    }
    if (!leftOut.isEmpty()) {
      warnings.accept(
          "Executors get at most %s MiB of packages' data files, which leaves out %s. The largest is %s. If the environment needs them, let it read them from a path that all executors have."
              .formatted(dataBytes >> 20, leftOut.size(), leftOut.get(leftOut.size() - 1)));
    }
    return files;
  }

  private List<Map.Entry<Path, Long>> dataBySize() {
    return otherSizes.entrySet().stream()
        .filter(file -> isInPackage(file.getKey()) || isExtension(file.getKey()))
        .sorted(Map.Entry.comparingByValue())
        .toList();
  }

  private boolean isInPackage(Path file) {
    return Stream.iterate(file, Objects::nonNull, Path::getParent).anyMatch(packages::contains);
  }

  private static boolean isExtension(Path file) {
    return file.toString().endsWith(".so") || file.toString().endsWith(".pyd");
  }

  private static boolean isHidden(Path path) {
    String name = path.getFileName().toString();
    return name.startsWith(".") || name.equals("__pycache__");
  }

  @Override
  public FileVisitResult preVisitDirectory(Path folder, BasicFileAttributes attributes) {
    boolean isSkipped =
        !folder.equals(root)
            && (isHidden(folder) || FOREIGN.stream().map(folder::resolve).anyMatch(Files::exists));
    return isSkipped ? FileVisitResult.SKIP_SUBTREE : FileVisitResult.CONTINUE;
  }

  @Override
  public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
    if (!attributes.isRegularFile() || !Files.isReadable(file)) {
      return FileVisitResult.CONTINUE;
    }
    if (file.toString().endsWith(".py")) {
      sources.add(file);
      if (!root.equals(file.getParent())) {
        packages.add(file.getParent());
      }
    } else if (!isHidden(file)) {
      otherSizes.put(file, attributes.size());
    }
    return FileVisitResult.CONTINUE;
  }

  /** Python could not read it either, or it is a link that leads in a circle. */
  @Override
  public FileVisitResult visitFileFailed(Path file, IOException e) {
    return FileVisitResult.CONTINUE;
  }
}
