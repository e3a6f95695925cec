package dev.soar.local.internal;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.List;
import org.apache.kafka.clients.admin.ProducerState;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.NetworkException;
import org.apache.kafka.common.protocol.Errors;
import org.apache.kafka.common.requests.AbstractRequest;
import org.apache.kafka.common.requests.AbstractResponse;
import org.apache.kafka.common.requests.RequestHeader;
import org.apache.kafka.common.requests.WriteTxnMarkersRequest;
import org.apache.kafka.common.requests.WriteTxnMarkersRequest.TxnMarkerEntry;
import org.apache.kafka.common.utils.Utils;

/** Sends the embedded broker a WriteTxnMarkers request. Kafka's admin client sends only aborts. */
final class MarkerRequest {
  private static final int TIMEOUT_MILLIS = 30_000;

  /** With this, the broker refuses the marker if the producer has begun another transaction. */
  private static final short TRANSACTION_VERSION = 2;

  private MarkerRequest() {}

  /** Returns false if the coordinator has ended the transaction meanwhile. */
  static boolean send(
      int port,
      TopicPartition partition,
      ProducerState producer,
      TransactionLog.Decision decision) {
    TxnMarkerEntry marker =
        new TxnMarkerEntry(
            producer.producerId(),
            decision.markerEpoch(),
            // A higher epoch than the partition has seen could shut out the real coordinator.
            Math.max(0, producer.coordinatorEpoch().orElse(0)),
            decision.result(),
            List.of(partition),
            TRANSACTION_VERSION);
    AbstractResponse response =
        exchange(port, new WriteTxnMarkersRequest.Builder(List.of(marker)).build());
    for (Errors error : response.errorCounts().keySet()) {
      if (error == Errors.INVALID_PRODUCER_EPOCH
          || error == Errors.TRANSACTION_COORDINATOR_FENCED) {
        return false;
      }
      error.maybeThrow();
    }
    return true;
  }

  private static AbstractResponse exchange(int port, AbstractRequest request) {
    RequestHeader header = new RequestHeader(request.apiKey(), request.version(), "soar-local", 0);
    byte[] bytes = Utils.toArray(request.serializeWithHeader(header));
    try (Socket socket = new Socket(Ports.address(), port)) {
      socket.setSoTimeout(TIMEOUT_MILLIS);
      DataOutputStream out = new DataOutputStream(socket.getOutputStream());
      out.writeInt(bytes.length);
      out.write(bytes);
      DataInputStream in = new DataInputStream(socket.getInputStream());
      byte[] answer = new byte[in.readInt()];
      in.readFully(answer);
      return AbstractResponse.parseResponse(ByteBuffer.wrap(answer), header);
    } catch (IOException failed) {
      throw new NetworkException("the embedded broker did not answer", failed);
    }
  }
}
