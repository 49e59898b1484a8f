package dev.headwater.cli.services;

import dev.headwater.swarm.format.FormatException;
import java.io.IOException;
import java.sql.DriverManager;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** A PostgreSQL to connect to. The user and the password may also be part of the URL. */
public record Database(
        String jdbcUrl, @Nullable String user, @Nullable String password) {
    public Database {
        if (!jdbcUrl.startsWith("jdbc:postgresql:")) {
            throw new FormatException("--jdbc-url must read jdbc:postgresql://HOST:PORT/DATABASE");
        }
    }

    /** Connects once, so that a wrong address or password is told in one line. */
    Database checked() throws IOException {
        DriverManager.setLoginTimeout(10);
        try {
            DriverManager.getConnection(jdbcUrl, user, password).close();
            return this;
        } catch (SQLException e) {
            throw new IOException(
                    "cannot use the database (" + settingBehind(e) + "): "
                            + String.valueOf(e.getMessage()).replace(jdbcUrl, toString()),
                    e);
        }
    }

    /** Class 28 is PostgreSQL's for a failed login, and the driver's own 08004 for a password that is not there. */
    private static String settingBehind(SQLException failure) {
        String state = String.valueOf(failure.getSQLState());
        return state.startsWith("28") || state.equals("08004") ? "--jdbc-user and --jdbc-password" : "--jdbc-url";
    }

    /** Without the query, where a password may be. */
    @Override
    public String toString() {
        return jdbcUrl.split("\\?", 2)[0];
    }
}
