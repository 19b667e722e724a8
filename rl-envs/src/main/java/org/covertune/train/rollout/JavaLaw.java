package org.covertune.train.rollout;

import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.covertune.env.ClassPaths;
import org.covertune.env.EnvException;
import org.covertune.policy.Controller;
import org.covertune.policy.Params;

/** A {@link Controller}, whose faults must not pass for ours or for wrong usage. */
record JavaLaw(Params parameters, Function<Params, ? extends Controller> factory)
    implements ControlLaw {
  static JavaLaw load(String className, List<String> classpath) {
    Class<? extends Controller> type = ClassPaths.find(className, classpath, Controller.class);
    try {
      Field field = type.getDeclaredField("PARAMETERS");
      Constructor<? extends Controller> constructor = type.getDeclaredConstructor(Params.class);
      field.setAccessible(true);
      constructor.setAccessible(true);
      if (!Modifier.isStatic(field.getModifiers())
          || !(field.get(null) instanceof Params declared)) {
        throw new NoSuchFieldException(field.getName());
      }
      return new JavaLaw(declared, params -> construct(constructor, params));
    } catch (ReflectiveOperationException e) {
      throw new IllegalArgumentException(
          className
              + " needs a field 'static final Params PARAMETERS', and a constructor that takes Params",
          e);
    } catch (ExceptionInInitializerError e) {
      throw new IllegalArgumentException("Cannot load " + className + ": " + e.getCause(), e);
    } catch (LinkageError e) {
      throw ClassPaths.unlinked(className, e);
    }
  }

  private static Controller construct(
      Constructor<? extends Controller> constructor, Params params) {
    try {
      return constructor.newInstance(params);
    } catch (ReflectiveOperationException e) {
      throw threw(Objects.requireNonNullElse(e.getCause(), e));
    }
  }

  @Override
  public UnaryOperator<double[]> begin(Params params) {
    Controller controller = guarded(() -> factory.apply(params));
    return observation -> guarded(() -> controller.act(observation.clone()).clone());
  }

  private static <T> T guarded(Supplier<T> call) {
    try {
      return call.get();
    } catch (EnvException explained) {
      throw explained;
    } catch (RuntimeException | LinkageError | AssertionError | StackOverflowError e) {
      throw threw(e);
    }
  }

  private static EnvException threw(Throwable cause) {
    StackTraceElement[] trace = cause.getStackTrace();
    return new EnvException(
        "The controller threw " + cause + (trace.length == 0 ? "" : " (at " + trace[0] + ")"),
        cause);
  }
}
