package org.covertune;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The page of the Java API is what {@code .ci/check-api} holds to the release. */
class ApiTest {
  private static final Path ROOT = Path.of("..");
  private static final Pattern ROW =
      Pattern.compile("(?m)^\\| `(org\\.covertune[a-z.]*)` \\|(.*)$");
  private static final Pattern NAME = Pattern.compile("(?<![\\w.])[A-Z]\\w+");

  private static final Map<String, JavaClass> PUBLIC =
      new ClassFileImporter()
              .withImportOption(new ImportOption.DoNotIncludeTests())
              .importPackages("org.covertune")
              .stream()
              .filter(each -> each.getModifiers().contains(JavaModifier.PUBLIC))
              .collect(Collectors.toMap(JavaClass::getName, each -> each));

  /** Spark's module is not on this one's class path. */
  private static List<String> listed() throws IOException {
    return ROW.matcher(Files.readString(ROOT.resolve("docs/java-api.md")))
        .results()
        .filter(row -> !row.group(1).endsWith(".spark"))
        .flatMap(
            row ->
                NAME.matcher(row.group(2)).results().map(name -> row.group(1) + "." + name.group()))
        .toList();
  }

  private static String outermost(JavaClass type) {
    return type.getName().replaceFirst("\\$.*", "");
  }

  @Test
  void everyListedTypeIsPublic() throws IOException {
    assertThat(listed()).isNotEmpty().isSubsetOf(PUBLIC.keySet());
  }

  @Test
  void theGuidesUseOnlyListedTypes() throws IOException {
    List<String> code = new ArrayList<>();
    try (Stream<Path> docs = Files.list(ROOT.resolve("docs"));
        Stream<Path> examples = Files.list(ROOT.resolve("examples"))) {
      for (Path page :
          Stream.concat(docs, Stream.of(ROOT.resolve("README.md")))
              .filter(each -> each.toString().endsWith(".md"))
              .toList()) {
        Pattern.compile("(?s)```java\\n(.*?)```")
            .matcher(Files.readString(page))
            .results()
            .forEach(block -> code.add(block.group(1)));
      }
      for (Path example : examples.filter(each -> each.toString().endsWith(".java")).toList()) {
        code.add(Files.readString(example));
      }
    }
    Set<String> ours =
        PUBLIC.values().stream()
            .filter(JavaClass::isTopLevelClass)
            .map(JavaClass::getSimpleName)
            .collect(Collectors.toSet());
    assertThat(
            code.stream()
                .map(text -> text.replaceAll("//.*|(?s:/\\*.*?\\*/)", ""))
                .flatMap(text -> NAME.matcher(text).results())
                .map(MatchResult::group)
                .filter(ours::contains)
                .distinct())
        .isNotEmpty()
        .isSubsetOf(
            listed().stream().map(name -> name.substring(name.lastIndexOf('.') + 1)).toList());
  }

  @Test
  void aMemberThatNeedsAnUnlistedTypeIsKnownToBeInternal() throws IOException {
    List<String> listed = listed();
    List<String> internal = Files.readAllLines(ROOT.resolve(".ci/api-exceptions"));
    assertThat(
            PUBLIC.values().stream()
                .filter(type -> listed.contains(outermost(type)))
                .flatMap(type -> type.getCodeUnits().stream())
                .filter(member -> member.getModifiers().contains(JavaModifier.PUBLIC))
                .filter(
                    member ->
                        member.getAllInvolvedRawTypes().stream()
                            .map(ApiTest::outermost)
                            .anyMatch(
                                name -> name.startsWith("org.covertune") && !listed.contains(name)))
                .map(
                    member ->
                        member
                            .getFullName()
                            .replaceFirst("\\.([^.(]+\\()", "#$1")
                            .replace(", ", ",")))
        .isSubsetOf(internal);
  }
}
