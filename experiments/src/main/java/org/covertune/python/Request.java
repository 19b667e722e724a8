package org.covertune.python;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.covertune.format.Text;
import org.covertune.format.syntax.Node;
import org.jspecify.annotations.Nullable;

/** One call from Python: its fields, and the bytes of the arrays that they point to. */
@SuppressWarnings("ArrayRecordComponent") // Nobody changes it.
record Request(Node fields, byte[] bytes) {
  String call() {
    return text("call");
  }

  boolean has(String field) {
    return fields.has(field);
  }

  String text(String field) {
    return fields.get(field).string();
  }

  int integer(String field) {
    return (int) fields.get(field).wholeNumber(Integer.MIN_VALUE, Integer.MAX_VALUE);
  }

  /** Null if the field is not given. */
  @Nullable Path path(String field) {
    return has(field) ? Path.of(text(field)) : null;
  }

  /** The file that the field "file" names, or else the JSON in the field "json". */
  Text document(String name) {
    return has("file") ? Text.read(Path.of(text("file")), null) : new Text(name, text("json"));
  }

  double[] vector(String field) {
    return matrix(field)[0];
  }

  double[][] matrix(String field) {
    return matrix(fields.get(field));
  }

  /** A vector is one row. */
  double[][] matrix(Node array) {
    List<Integer> place =
        array.get(Wire.ARRAY).items().stream().map(each -> (int) each.number()).toList();
    double[][] rows = new double[place.size() == 2 ? 1 : place.get(1)][];
    int columns = place.get(place.size() - 1);
    Arrays.setAll(rows, row -> new double[columns]);
    DoubleBuffer numbers = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer();
    int at = place.get(0);
    for (double[] row : rows) {
      for (int i = 0; i < row.length; i++) {
        row[i] = numbers.get(at++);
      }
    }
    return rows;
  }
}
