package dev.superstep.integration.upgrade;

import static java.util.stream.Collectors.joining;

import com.google.common.reflect.ClassPath;
import com.google.errorprone.annotations.FormatMethod;
import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.EnumDescriptorProto;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.MethodDescriptorProto;
import com.google.protobuf.DescriptorProtos.ServiceDescriptorProto;
import com.google.protobuf.Descriptors.FileDescriptor;
import dev.superstep.cli.Superstep;
import dev.superstep.cli.terminal.Terminal;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/**
 * The public API as one-line facts that a program may rely on. They are worded so that an addition
 * only adds facts, and a breaking change takes one away.
 */
final class ApiFacts {
  private final Set<String> facts = new TreeSet<>();

  private ApiFacts() {}

  /** The facts of {@code superstep.v1}, of the Java client and of the command line. */
  static Set<String> ofThisRelease() throws IOException, ReflectiveOperationException {
    Set<String> facts = new TreeSet<>();
    for (Class<?> type : classesIn("dev.superstep.v1")) {
      for (Method method : type.getDeclaredMethods()) {
        if (method.getReturnType() == FileDescriptor.class) {
          facts.addAll(of(((FileDescriptor) method.invoke(null)).toProto()));
        }
      }
    }
    classesIn("dev.superstep.client").forEach(type -> facts.addAll(of(type)));
    Constructor<Superstep> root =
        Superstep.class.getDeclaredConstructor(Terminal.class, Path.class);
    root.setAccessible(true);
    facts.addAll(of(root.newInstance(Terminal.system(), null).allCommands().getCommandSpec()));
    return facts;
  }

  private static List<Class<?>> classesIn(String name) throws IOException {
    List<Class<?>> classes = new ArrayList<>();
    ClassPath.from(ApiFacts.class.getClassLoader())
        .getTopLevelClassesRecursive(name)
        .forEach(found -> classes.add(found.load()));
    return classes;
  }

  static Set<String> of(FileDescriptorProto file) {
    ApiFacts api = new ApiFacts();
    var options = file.getOptions();
    api.add(
        "file %s java %s %s multiple=%s",
        file.getName(),
        options.getJavaPackage(),
        options.getJavaOuterClassname(),
        options.getJavaMultipleFiles());
    // Some languages generate a module for each file, so a type may not move to another.
    file.getMessageTypeList()
        .forEach(type -> api.add("file %s has %s", file.getName(), type.getName()));
    file.getServiceList()
        .forEach(type -> api.add("file %s has %s", file.getName(), type.getName()));
    file.getMessageTypeList().forEach(message -> api.addMessage(file.getPackage(), message));
    file.getEnumTypeList().forEach(type -> api.addEnum(file.getPackage(), type));
    for (ServiceDescriptorProto service : file.getServiceList()) {
      for (MethodDescriptorProto rpc : service.getMethodList()) {
        api.add(
            "rpc %s.%s/%s(%s%s) returns %s%s",
            file.getPackage(),
            service.getName(),
            rpc.getName(),
            rpc.getClientStreaming() ? "stream " : "",
            rpc.getInputType(),
            rpc.getServerStreaming() ? "stream " : "",
            rpc.getOutputType());
      }
    }
    return api.facts;
  }

  static Set<String> of(Class<?> type) {
    ApiFacts api = new ApiFacts();
    api.addClass(type);
    return api.facts;
  }

  static Set<String> of(CommandSpec command) {
    ApiFacts api = new ApiFacts();
    api.addCommand(command.name(), command);
    return api.facts;
  }

  private void addMessage(String scope, DescriptorProto message) {
    String name = scope + "." + message.getName();
    add("message %s", name);
    for (FieldDescriptorProto field : message.getFieldList()) {
      String presence =
          field.getProto3Optional()
              ? " optional"
              : field.hasOneofIndex()
                  ? " in " + message.getOneofDecl(field.getOneofIndex()).getName()
                  : "";
      // A JSON name that the file does not give follows from the field's name.
      add(
          "field %s.%s = %d %s%s%s%s",
          name,
          field.getName(),
          field.getNumber(),
          field.getLabel() == FieldDescriptorProto.Label.LABEL_REPEATED ? "repeated " : "",
          field.hasTypeName() ? field.getTypeName() : field.getType(),
          presence,
          field.hasJsonName() ? " json " + field.getJsonName() : "");
    }
    message.getNestedTypeList().forEach(nested -> addMessage(name, nested));
    message.getEnumTypeList().forEach(type -> addEnum(name, type));
  }

  private void addEnum(String scope, EnumDescriptorProto type) {
    type.getValueList()
        .forEach(
            value ->
                add(
                    "value %s.%s.%s = %d",
                    scope, type.getName(), value.getName(), value.getNumber()));
  }

  private void addClass(Class<?> type) {
    if (!isOffered(type.getModifiers())) {
      return;
    }
    String name = type.getName();
    add(
        "java %s is %s",
        name, type.isInterface() ? "an interface" : type.isEnum() ? "an enum" : "a class");
    Stream.concat(
            Stream.ofNullable(type.getGenericSuperclass()), Stream.of(type.getGenericInterfaces()))
        .forEach(parent -> add("java %s extends %s", name, parent.getTypeName()));
    if (!Modifier.isFinal(type.getModifiers()) && !type.isSealed()) {
      add(
          "java %s is extended by implementing %s",
          name,
          Stream.of(type.getMethods())
              .filter(method -> Modifier.isAbstract(method.getModifiers()))
              .map(method -> method.getName() + signature(method))
              .sorted()
              .toList());
    }
    for (Constructor<?> constructor : type.getDeclaredConstructors()) {
      addMember(name, constructor.getModifiers(), "new" + signature(constructor));
    }
    for (Method method : type.getDeclaredMethods()) {
      if (!method.isSynthetic()) {
        addMember(
            name,
            method.getModifiers(),
            method.getName()
                + signature(method)
                + ": "
                + method.getGenericReturnType().getTypeName());
      }
    }
    for (Field field : type.getDeclaredFields()) {
      addMember(
          name,
          field.getModifiers(),
          field.getName() + ": " + field.getGenericType().getTypeName());
    }
    Stream.of(type.getDeclaredClasses()).forEach(this::addClass);
  }

  private void addMember(String type, int modifiers, String member) {
    if (isOffered(modifiers)) {
      int binding = Modifier.PUBLIC | Modifier.PROTECTED | Modifier.STATIC | Modifier.FINAL;
      add("java %s %s %s", type, Modifier.toString(modifiers & binding), member);
    }
  }

  private static boolean isOffered(int modifiers) {
    return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
  }

  private static String signature(Executable code) {
    Type[] thrown = code.getGenericExceptionTypes();
    return "("
        + names(code.getGenericParameterTypes())
        + (code.isVarArgs() ? "...)" : ")")
        + (thrown.length == 0 ? "" : " throws " + names(thrown));
  }

  private static String names(Type[] types) {
    return Stream.of(types).map(Type::getTypeName).collect(joining(", "));
  }

  private void addCommand(String name, CommandSpec command) {
    add(
        "command %s requires %s",
        name,
        command.args().stream()
            .filter(ArgSpec::required)
            .map(
                arg ->
                    arg instanceof OptionSpec option
                        ? option.longestName()
                        : ((PositionalParamSpec) arg).index().toString())
            .sorted()
            .toList());
    for (OptionSpec option : command.options()) {
      for (String flag : option.names()) {
        add("command %s %s takes %s", name, flag, option.arity());
        if (option.type().isEnum()) {
          Stream.of(option.type().getEnumConstants())
              .forEach(
                  value -> add("command %s %s accepts %s", name, flag, ((Enum<?>) value).name()));
        }
      }
    }
    command
        .positionalParameters()
        .forEach(
            parameter ->
                add("command %s argument %s takes %s", name, parameter.index(), parameter.arity()));
    command
        .subcommands()
        .forEach((word, sub) -> addCommand(name + " " + word, sub.getCommandSpec()));
  }

  @FormatMethod
  private void add(String format, Object... values) {
    facts.add(String.format(Locale.ROOT, format, values));
  }
}
