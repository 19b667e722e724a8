package org.covertune.policy.export;

import java.util.Arrays;
import onnx.Onnx.AttributeProto;
import onnx.Onnx.GraphProto;
import onnx.Onnx.ModelProto;
import onnx.Onnx.NodeProto;
import onnx.Onnx.TensorProto;
import onnx.Onnx.TensorShapeProto;
import onnx.Onnx.ValueInfoProto;

/**
 * Collects an ONNX graph, in the protobuf classes that come with ND4J. Each method that adds a
 * value returns its name, and no name comes from a user.
 */
final class OnnxGraph {
  /** Those of ONNX 1.8, from 2020, which the runtimes of small devices read too. */
  private static final int IR_VERSION = 7;

  private static final int OPSET = 13;

  private final GraphProto.Builder graph = GraphProto.newBuilder().setName("policy");
  private final int elements;

  /** The type is that of the input, the output and all real constants. */
  OnnxGraph(NumberType type) {
    elements =
        type == NumberType.FLOAT
            ? TensorProto.DataType.FLOAT_VALUE
            : TensorProto.DataType.DOUBLE_VALUE;
  }

  String input(String name, int width) {
    graph.addInput(rows(name, width));
    return name;
  }

  void output(String name, String value, int width) {
    graph.addNode(NodeProto.newBuilder().setOpType("Identity").addInput(value).addOutput(name));
    graph.addOutput(rows(name, width));
  }

  /** A constant of this shape. */
  String numbers(double[] values, int... shape) {
    TensorProto.Builder tensor = TensorProto.newBuilder().setDataType(elements);
    Arrays.stream(shape).forEach(tensor::addDims);
    for (double value : values) {
      if (elements == TensorProto.DataType.FLOAT_VALUE) {
        tensor.addFloatData((float) value);
      } else {
        tensor.addDoubleData(value);
      }
    }
    return constant(tensor);
  }

  /** A constant that is the same for every row. */
  String row(double... values) {
    return numbers(values, values.length);
  }

  /** Whole numbers in the graph's own type. */
  String cast(String value) {
    return node("Cast", "to", elements, value);
  }

  /** The columns of these indices. */
  String columns(String value, int[] indices) {
    TensorProto.Builder tensor =
        TensorProto.newBuilder()
            .setDataType(TensorProto.DataType.INT64_VALUE)
            .addDims(indices.length);
    Arrays.stream(indices).forEach(tensor::addInt64Data);
    return node("Gather", "axis", 1, value, constant(tensor));
  }

  String node(String operator, String... inputs) {
    return add(NodeProto.newBuilder(), operator, inputs);
  }

  /** A node with one attribute. */
  String node(String operator, String attribute, int value, String... inputs) {
    NodeProto.Builder node = NodeProto.newBuilder();
    node.addAttributeBuilder()
        .setName(attribute)
        .setType(AttributeProto.AttributeType.INT)
        .setI(value);
    return add(node, operator, inputs);
  }

  byte[] model(String description) {
    ModelProto.Builder model =
        ModelProto.newBuilder()
            .setIrVersion(IR_VERSION)
            .setProducerName("covertune")
            .setDocString(description)
            .setGraph(graph);
    model.addOpsetImportBuilder().setVersion(OPSET);
    return model.build().toByteArray();
  }

  private String add(NodeProto.Builder node, String operator, String[] inputs) {
    String name = operator + graph.getNodeCount();
    graph.addNode(
        node.setName(name).setOpType(operator).addAllInput(Arrays.asList(inputs)).addOutput(name));
    return name;
  }

  private String constant(TensorProto.Builder tensor) {
    String name = "constant" + graph.getInitializerCount();
    graph.addInitializer(tensor.setName(name));
    return name;
  }

  private ValueInfoProto rows(String name, int width) {
    ValueInfoProto.Builder value = ValueInfoProto.newBuilder().setName(name);
    TensorShapeProto.Builder shape =
        value.getTypeBuilder().getTensorTypeBuilder().setElemType(elements).getShapeBuilder();
    shape.addDimBuilder().setDimParam("n");
    shape.addDimBuilder().setDimValue(width);
    return value.build();
  }
}
