namespace Weir.Bench.Scan;

/// <summary>What <c>baseline.mjs</c> prints after it has read the stream with one npm package.</summary>
/// <param name="CpuMicroseconds">The CPU time for one frame.</param>
internal sealed record NpmResult(string Package, double CpuMicroseconds, double FramesPerSecond, int Matches);
