package org.covertune.policy;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.covertune.io.AtomicFiles;

/**
 * {@code policy.zip}: DL4J's entries, and a manifest that DL4J ignores. The manifest describes the
 * whole policy, so that a dense one is read without ND4J, in any language.
 */
final class PolicyFile {
  static final String MANIFEST = "covertune.json";

  private PolicyFile() {}

  static void write(Policy policy, Path file) {
    Map<String, byte[]> entries =
        policy.params().isPresent() ? new HashMap<>() : Dl4jExport.entries(policy);
    entries.put(MANIFEST, Manifest.text(Manifest.of(policy)).getBytes(UTF_8));
    AtomicFiles.write(file, ModelZip.pack(entries));
  }

  static String digest(Policy policy) {
    ObjectNode manifest = Manifest.of(policy);
    // What a policy takes over from its environment must not make a stored run refuse it.
    manifest.remove(List.of("name", "actionMask", "validation"));
    manifest.withObjectProperty("actions").remove("integer");
    try {
      byte[] bytes = Manifest.text(manifest).getBytes(UTF_8);
      return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(bytes));
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError("Every Java platform has SHA-256", e);
    }
  }

  static Policy read(ModelZip zip) {
    byte[] manifest = zip.get(MANIFEST);
    try {
      return Manifest.read(new ObjectMapper().readTree(manifest), true);
    } catch (IOException | RuntimeException e) {
      throw zip.unreadable(e);
    }
  }
}
