namespace PredictionWeb.Import;

/// <summary>Lends the caller's stream to readers that would close it.</summary>
public sealed class BorrowedStream(Stream owner) : Stream
{
    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => owner.Length;

    public override long Position
    {
        get => owner.Position;
        set => owner.Position = value;
    }

    public override int Read(byte[] buffer, int offset, int count) => owner.Read(buffer, offset, count);

    public override int Read(Span<byte> buffer) => owner.Read(buffer);

    public override long Seek(long offset, SeekOrigin origin) => owner.Seek(offset, origin);

    public override void Flush() { }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
