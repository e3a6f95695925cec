package dev.soar.faults;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soar.local.internal.Ports;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.common.utils.Utils;

/**
 * Loopback proxies in front of brokers, which can be partitioned. A connection that is cut is not
 * closed. Its bytes wait, and arrive late once it has healed, as they can over TCP.
 *
 * <p>A connection's caller is known by the client id in its first request.
 */
final class Network implements AutoCloseable {
  /** How brokers name themselves to each other. */
  private static final Pattern BROKER =
      Pattern.compile("(?:raft-client-|broker-|AddPartitionsManager-client-)?(\\d+)(?:-.*)?");

  /** In a request, the length of the client id follows the API's key and version, and a number. */
  private static final int CLIENT_ID_AT = 8;

  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final Set<AutoCloseable> sockets = ConcurrentHashMap.newKeySet();
  private Predicate<Link> cut = link -> false;
  private long held;

  private record Link(String clientId, int toBroker) {
    /** 0 for a client. */
    int fromBroker() {
      Matcher broker = BROKER.matcher(clientId);
      return broker.matches() ? Integer.parseInt(broker.group(1)) : 0;
    }
  }

  /** Returns the address that leads to this port of a broker. */
  String proxy(int broker, int port) throws IOException {
    ServerSocket listener = new ServerSocket(0, 100, InetAddress.getLoopbackAddress());
    sockets.add(listener);
    run(
        () -> {
          while (true) {
            Socket caller = listener.accept();
            run(() -> connect(caller, broker, port), caller);
          }
        },
        listener);
    return Ports.LOOPBACK + ":" + listener.getLocalPort();
  }

  /** Clients still reach it, so for a while it believes that it leads. */
  synchronized void cutFromItsPeers(int broker) {
    cut =
        link ->
            link.fromBroker() != 0 && (link.fromBroker() == broker) != (link.toBroker == broker);
  }

  synchronized void cutClient(String clientIdPrefix) {
    cut = link -> link.clientId.startsWith(clientIdPrefix);
  }

  /** Returns how many streams of bytes the cut held up. */
  synchronized long heal() {
    long streams = held;
    held = 0;
    cut = link -> false;
    notifyAll();
    return streams;
  }

  @Override
  public void close() {
    threads.shutdownNow();
    sockets.forEach(socket -> Utils.closeQuietly(socket, "a proxy's socket"));
  }

  private void connect(Socket caller, int broker, int port)
      throws IOException, InterruptedException {
    try (Socket callee = new Socket(InetAddress.getLoopbackAddress(), port)) {
      sockets.add(caller);
      caller.setTcpNoDelay(true);
      callee.setTcpNoDelay(true);
      DataInputStream in = new DataInputStream(caller.getInputStream());
      byte[] first = in.readNBytes(in.readInt());
      int length = Math.max(0, ByteBuffer.wrap(first).getShort(CLIENT_ID_AT));
      Link link = new Link(new String(first, CLIENT_ID_AT + Short.BYTES, length, UTF_8), broker);
      awaitPassage(link);
      OutputStream out = callee.getOutputStream();
      out.write(
          ByteBuffer.allocate(Integer.BYTES + first.length)
              .putInt(first.length)
              .put(first)
              .array());
      run(() -> copy(link, callee.getInputStream(), caller.getOutputStream()), caller);
      copy(link, in, out);
    }
  }

  private void copy(Link link, InputStream from, OutputStream to)
      throws IOException, InterruptedException {
    byte[] buffer = new byte[16 << 10];
    for (int count; (count = from.read(buffer)) >= 0; ) {
      awaitPassage(link);
      to.write(buffer, 0, count);
    }
  }

  private synchronized void awaitPassage(Link link) throws InterruptedException {
    held += cut.test(link) ? 1 : 0;
    while (cut.test(link)) {
      wait();
    }
  }

  private interface Traffic {
    void carry() throws IOException, InterruptedException;
  }

  private void run(Traffic traffic, AutoCloseable socket) {
    threads.execute(
        () -> {
          try {
            traffic.carry();
          } catch (IOException | InterruptedException ended) {
            // One end has gone, and closing the socket tells the other.
          } finally {
            Utils.closeQuietly(socket, "a proxy's socket");
            sockets.remove(socket);
          }
        });
  }
}
