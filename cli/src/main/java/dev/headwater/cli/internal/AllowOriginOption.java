package dev.headwater.cli.internal;

import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.AllowedOrigins;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The CORS option of the server and the agent: the sites whose pages may load titles with credentials. */
public final class AllowOriginOption {
    @Option(
            names = "--allow-origin",
            paramLabel = "ORIGIN",
            split = ",",
            converter = Checked.class,
            description =
                    "A site whose player may set withCredentials, such as https://www.example.com; may be repeated."
                            + " Default: any site may load titles, but without credentials")
    private List<String> origins = new ArrayList<>();

    public AllowedOrigins origins() {
        return new AllowedOrigins(origins);
    }

    /** Reports a malformed origin as a usage error, before anything has started. */
    static final class Checked implements ITypeConverter<String> {
        @Override
        public String convert(String written) {
            try {
                return new AllowedOrigins(List.of(written)).origins().get(0);
            } catch (FormatException e) {
                throw new TypeConversionException(e.getMessage());
            }
        }
    }
}
