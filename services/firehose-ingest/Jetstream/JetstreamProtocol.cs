namespace Weir.FirehoseIngest.Jetstream;

/// <summary>
/// The versions of Jetstream's protocol, which differ in their URLs and in the shape of their
/// frames.
/// </summary>
internal enum JetstreamProtocol
{
    V1,
    V2,
}
