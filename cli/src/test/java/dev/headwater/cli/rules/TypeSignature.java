package dev.headwater.cli.rules;

import static com.tngtech.archunit.core.domain.JavaModifier.ABSTRACT;
import static com.tngtech.archunit.core.domain.JavaModifier.FINAL;
import static com.tngtech.archunit.core.domain.JavaModifier.PROTECTED;
import static com.tngtech.archunit.core.domain.JavaModifier.PUBLIC;
import static com.tngtech.archunit.core.domain.JavaModifier.STATIC;
import static com.tngtech.archunit.core.domain.JavaModifier.SYNTHETIC;
import static java.util.stream.Collectors.joining;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaCodeUnit;
import com.tngtech.archunit.core.domain.JavaField;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaMethod;
import com.tngtech.archunit.core.domain.JavaType;
import com.tngtech.archunit.core.domain.JavaTypeVariable;
import com.tngtech.archunit.core.domain.properties.HasModifiers;
import java.lang.reflect.Executable;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * What outside code can rely on in one type, as sorted lines of text.
 *
 * <p>Most lines are promises, such as a member or a supertype. A later version may add promises, but may not drop one.
 * A line that starts with {@code must implement} is a demand on outside subclasses. A later version may drop demands,
 * but may not add one.
 */
record TypeSignature(SortedSet<String> lines) {
    private static final String EXTENSIBLE = "can be extended";
    private static final String DEMAND = "must implement ";

    /** Every class has these, so it is no part of the API whether a class declares them itself. */
    private static final Set<String> METHODS_OF_OBJECT = Set.of("equals(Object)", "hashCode()", "toString()");

    static TypeSignature of(JavaClass type) {
        SortedSet<String> lines = new TreeSet<>();
        lines.add(("is " + modifiersOf(type) + kindOf(type) + " " + describe(type.getTypeParameters())).strip());
        for (JavaClass owner : type.getAllClassesSelfIsAssignableTo()) {
            if (owner.getPackageName().startsWith("dev.headwater")) {
                supertypesOf(owner).forEach(supertype -> lines.add("extends " + shorten(supertype.getName())));
                owner.getMembers().stream()
                        .filter(member -> isOffered(member, type))
                        .forEach(member -> lines.add(describe(member, type)));
            }
        }
        if (isExtensible(type)) {
            lines.add(EXTENSIBLE);
            type.getAllMethods().stream()
                    .filter(method -> isLeftAbstract(method, type))
                    .forEach(method -> lines.add(DEMAND + erasureOf(method)));
        }
        return new TypeSignature(lines);
    }

    /** Whether code in another package can name the type. */
    static boolean isVisible(JavaClass type) {
        return isPublicOrProtected(type)
                && type.getEnclosingClass().map(TypeSignature::isVisible).orElse(true);
    }

    /** Lists the differences that would break code that was written against this signature. */
    List<String> breaksIn(TypeSignature later) {
        Stream<String> dropped = lines.stream()
                .filter(line -> !line.startsWith(DEMAND) && !later.lines.contains(line))
                .map(line -> "has lost: " + line);
        Stream<String> demanded = later.lines.stream()
                .filter(line -> lines.contains(EXTENSIBLE) && line.startsWith(DEMAND) && !lines.contains(line))
                .map(line -> "has gained: " + line);
        return Stream.concat(dropped, demanded).toList();
    }

    private static String kindOf(JavaClass type) {
        if (type.isEnum()) {
            return "enum";
        }
        if (type.isInterface()) {
            return type.isAnnotation() ? "annotation" : "interface";
        }
        return type.isRecord() ? "record" : type.getModifiers().contains(ABSTRACT) ? "abstract class" : "class";
    }

    private static Stream<JavaType> supertypesOf(JavaClass type) {
        return Stream.concat(type.getSuperclass().stream(), type.getInterfaces().stream())
                .filter(supertype -> !supertype.toErasure().isFullyImported() || isVisible(supertype.toErasure()))
                .filter(supertype -> !supertype.toErasure().getName().matches("java\\.lang\\.(Object|Record|Enum)"));
    }

    private static boolean isExtensible(JavaClass type) {
        return !type.getModifiers().contains(FINAL)
                && !type.isSealed()
                && (type.isInterface() || type.getConstructors().stream().anyMatch(TypeSignature::isPublicOrProtected));
    }

    /** Constructors, and the static methods of an interface, are not inherited. */
    private static boolean isOffered(JavaMember member, JavaClass type) {
        if (!isPublicOrProtected(member) || member.getModifiers().contains(SYNTHETIC)) {
            return false;
        }
        if (!(member instanceof JavaCodeUnit code)) {
            return true;
        }
        boolean isInherited = code.isMethod()
                && !(code.getOwner().isInterface() && code.getModifiers().contains(STATIC));
        return (isInherited || code.getOwner().equals(type)) && !METHODS_OF_OBJECT.contains(erasureOf(code));
    }

    /** An abstract method is left to subclasses unless a class, or an interface below its own, gives it a body. */
    private static boolean isLeftAbstract(JavaMethod method, JavaClass type) {
        return method.getModifiers().contains(ABSTRACT)
                && !METHODS_OF_OBJECT.contains(erasureOf(method))
                && type.getAllMethods().stream()
                        .filter(other -> !other.getModifiers().contains(ABSTRACT))
                        .filter(other -> erasureOf(other).equals(erasureOf(method)))
                        .map(JavaMethod::getOwner)
                        .noneMatch(owner -> owner.isAssignableTo(
                                        method.getOwner().getName())
                                || (!owner.isInterface() && method.getOwner().isInterface()));
    }

    private static String describe(JavaMember member, JavaClass type) {
        // Whether a method is final matters only where outside code could override it.
        boolean showsFinal =
                member.getModifiers().contains(FINAL) && (member instanceof JavaField || isExtensible(type));
        String modifiers = modifiersOf(member) + (showsFinal ? "final " : "");
        if (member instanceof JavaField field) {
            return shorten("field " + modifiers + field.getType().getName() + " " + field.getName());
        }
        JavaCodeUnit code = (JavaCodeUnit) member;
        String parameters =
                code.getParameterTypes().stream().map(JavaType::getName).collect(joining(", "));
        // ArchUnit does not say whether an array is a variable argument list.
        if (code.getRawParameterTypes().stream().anyMatch(JavaClass::isArray)
                && ((Executable) code.reflect()).isVarArgs()) {
            parameters += " varargs";
        }
        String exceptions = code.getExceptionTypes().stream()
                .map(exception -> " throws " + exception.getName())
                .sorted()
                .collect(joining());
        String head = code.isConstructor()
                ? "constructor " + modifiers + describe(code.getTypeParameters())
                : "method " + modifiers + describe(code.getTypeParameters())
                        + code.getReturnType().getName() + " " + code.getName();
        return shorten(head + "(" + parameters + ")" + exceptions);
    }

    private static String describe(List<? extends JavaTypeVariable<?>> variables) {
        return variables.stream()
                .map(variable -> variable.getUpperBounds().stream()
                        .map(JavaType::getName)
                        .collect(joining(" & ", "<" + variable.getName() + " extends ", "> ")))
                .map(TypeSignature::shorten)
                .collect(joining());
    }

    private static String erasureOf(JavaCodeUnit code) {
        return shorten(code.getRawParameterTypes().stream()
                .map(JavaClass::getName)
                .collect(joining(", ", code.getName() + "(", ")")));
    }

    private static String modifiersOf(HasModifiers element) {
        return (element.getModifiers().contains(PROTECTED) ? "protected " : "")
                + (element.getModifiers().contains(STATIC) ? "static " : "");
    }

    private static boolean isPublicOrProtected(HasModifiers element) {
        return element.getModifiers().contains(PUBLIC) || element.getModifiers().contains(PROTECTED);
    }

    /** Leaves out the commonest prefixes, which would otherwise fill half of the file. */
    private static String shorten(String text) {
        return text.replaceAll("java\\.(lang|util)\\.(?=[A-Z])|dev\\.headwater\\.", "");
    }
}
