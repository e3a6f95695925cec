package dev.soar.local.internal;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;

/** Ports on the loopback address. */
public final class Ports {
  public static final String LOOPBACK = "127.0.0.1";

  private Ports() {}

  static InetAddress address() throws IOException {
    return InetAddress.getByAddress(new byte[] {127, 0, 0, 1});
  }

  /** Checks that a port is free, or for 0 finds one that is. */
  public static int claim(int port, String purpose) {
    try (ServerSocket socket = new ServerSocket(port, 1, address())) {
      return socket.getLocalPort();
    } catch (IOException taken) {
      throw new UncheckedIOException(
          "port %d, for %s, cannot be used (%s): choose another, or 0 for any"
              .formatted(port, purpose, taken.getMessage()),
          taken);
    }
  }
}
