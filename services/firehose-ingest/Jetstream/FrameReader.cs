using System.Buffers;
using System.Diagnostics;
using System.Text;
using Microsoft.Extensions.Options;
using Weir.Contracts.Messages;
using Weir.FirehoseIngest.Filter;
using Weir.FirehoseIngest.LookUps;
using Weir.FirehoseIngest.Records;
using Weir.Shared.Atproto;
using Weir.Shared.Hosting;

namespace Weir.FirehoseIngest.Jetstream;

/// <summary>Decides by a frame's DID whether to read the rest of it, and starts the trace of the event that it makes.</summary>
internal sealed class FrameReader(
    FilterMirror filter, CitedAuthors cited, KnownRecords known, IOptions<JetstreamOptions> options, IOptions<BlueskyOptions> bluesky)
{
    private const int UsualDidLength = 64;

    private readonly bool _everyone = options.Value.Everyone;
    private readonly Uri _imageCdn = bluesky.Value.ImageCdn;

    public FrameOutcome Read(in FrameHeader header, ReadOnlyMemory<byte> json, out BusEvent? made)
    {
        made = null;
        var buffer = header.Did.Length <= UsualDidLength ? stackalloc char[UsualDidLength] : new char[header.Did.Length];
        if (Ascii.ToUtf16(header.Did, buffer, out var length) != OperationStatus.Done)
        {
            return FrameOutcome.Malformed;
        }

        var did = buffer[..length];
        var interest = new Interest(filter.TierOf(did), _everyone);
        return interest.InContent || (MayWithdraw(json.Span) && cited.Contains(did))
            ? Read(json, did.ToString(), header.Time, interest, out made)
            : FrameOutcome.Filtered;
    }

    // A deletion and an account event have no record, and nearly every other frame has one near its start.
    private static bool MayWithdraw(ReadOnlySpan<byte> json) => json.IndexOf("record\":{"u8) < 0;

    private FrameOutcome Read(ReadOnlyMemory<byte> json, string did, DateTimeOffset time, Interest interest, out BusEvent? made)
    {
        (var outcome, made) = Frames.Read(json, did, time, interest, _imageCdn);
        if (made is null)
        {
            return outcome;
        }

        known.Note(made);
        if (made is PostCreated post && !Posts.Matters(post))
        {
            made = null;
            return FrameOutcome.Ignored;
        }

        using var span = Telemetry.Source.StartActivity("receive frame", ActivityKind.Consumer);
        if (span is { Recorded: true })
        {
            span.SetTag("weir.did", did).SetTag("weir.event", made.GetType().Name);
            made = made with { Trace = span.Id };
        }

        return FrameOutcome.Taken;
    }
}
