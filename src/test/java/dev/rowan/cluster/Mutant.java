package dev.rowan.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.RowanProcess;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.tools.ToolProvider;

/** The jar with one deliberate fault, to show that a test would find it. */
final class Mutant {
    private Mutant() {}

    /** Compiles a class of this package with one phrase replaced, and returns java's arguments to run the result. */
    static List<String> of(String className, String phrase, String replacement, Path folder) throws IOException {
        String source = Files.readString(Path.of("src/main/java/dev/rowan/cluster", className + ".java"));
        assertThat(source).containsOnlyOnce(phrase);
        Path changed = Files.writeString(
                Files.createDirectories(folder).resolve(className + ".java"), source.replace(phrase, replacement));
        String jar = RowanProcess.JAR.toString();
        assertThat(ToolProvider.getSystemJavaCompiler()
                        .run(null, null, null, "-proc:none", "-cp", jar, "-d", folder.toString(), changed.toString()))
                .isZero();
        return List.of("-cp", folder + File.pathSeparator + jar, "dev.rowan.cli.Main");
    }
}
