using System.Buffers;
using System.Diagnostics;
using System.Text;
using Microsoft.Extensions.Options;
using Weir.Contracts.Messages;
using Weir.FirehoseIngest.Filter;
using Weir.FirehoseIngest.Jetstream;
using Weir.FirehoseIngest.LookUps;
using Weir.FirehoseIngest.Records;
using Weir.Shared.Atproto;
using Weir.Shared.Hosting;

namespace Weir.FirehoseIngest.Frames;

/// <summary>
/// Checks a frame's DID against the filter, and has the frame parsed only if Weir wants it.
/// Nearly every frame is dropped here, without any allocation. An event's trace starts here
/// too.
/// </summary>
internal sealed class FrameProcessor(
    DidFilterCache filter,
    CitedAuthorCache citedAuthors,
    KnownRecords knownRecords,
    IOptions<JetstreamOptions> options,
    IOptions<BlueskyOptions> bluesky)
{
    private const int MaxStackDidLength = 64;

    private readonly bool _everyone = options.Value.Everyone;
    private readonly Uri _imageCdn = bluesky.Value.ImageCdn;

    public FrameResult Process(in FrameHeader header, ReadOnlyMemory<byte> json)
    {
        var buffer = header.Did.Length <= MaxStackDidLength
            ? stackalloc char[MaxStackDidLength]
            : new char[header.Did.Length];
        if (Ascii.ToUtf16(header.Did, buffer, out var length) != OperationStatus.Done)
        {
            return FrameResult.Malformed;
        }

        var did = buffer[..length];
        var interest = new AccountInterest(filter.TierOf(did), _everyone);
        if (interest.WantsContent || (MayBeRemoval(json.Span) && citedAuthors.Contains(did)))
        {
            return Parse(json, did.ToString(), header.Time, interest);
        }

        return FrameResult.Filtered;
    }

    // A deletion or an account event has no record. Nearly every other frame has one near
    // its start, so this search is short.
    private static bool MayBeRemoval(ReadOnlySpan<byte> json) => json.IndexOf("record\":{"u8) < 0;

    private FrameResult Parse(ReadOnlyMemory<byte> json, string did, DateTimeOffset time, AccountInterest interest)
    {
        var result = FrameParser.Parse(json, did, time, interest, _imageCdn);
        if (result.Event is not { } busEvent)
        {
            return result;
        }

        // A post that is not worth publishing is not worth looking up either, so it counts as
        // known.
        knownRecords.Add(busEvent);
        if (busEvent is PostCreated post && !PostRecords.ShouldPublish(post))
        {
            return FrameResult.Ignored;
        }

        using var span = Telemetry.Source.StartActivity("receive frame", ActivityKind.Consumer);
        if (span is { Recorded: true })
        {
            span.SetTag("weir.did", did);
            span.SetTag("weir.event", busEvent.GetType().Name);
            busEvent = busEvent with { Trace = span.Id };
        }

        return FrameResult.Taken(busEvent);
    }
}
