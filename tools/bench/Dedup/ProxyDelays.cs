using Weir.TestSupport;

namespace Weir.Bench.Dedup;

/// <summary>
/// Times the same timeline through dedup-proxy, through nginx and straight from the upstream server,
/// and reports the differences.
/// </summary>
internal sealed class ProxyDelays(
    Report report,
    HttpClient app,
    ServiceProcess proxy,
    Uri upstream,
    Nginx? nginx,
    int pageBytes,
    CancellationToken cancellation)
{
    private const int PageSize = EndlessTimeline.PageSize;
    private const int FirstWarmUps = 2000;
    private const int WarmUps = 100;

    /// <summary>The runs are few enough that what they store leaves the smaller store near its size.</summary>
    private const int Runs = 1000;

    private const int PagesPerMeasurement = WarmUps + Runs;

    public async Task WarmUpAsync()
    {
        await TimePagesAsync(proxy.Http, PageSize, FirstWarmUps);
        await TimePagesAsync(proxy.Http, pageSize: 1);
    }

    /// <summary>Reports the figures for one size of store, and returns the median delay to a full page.</summary>
    public async Task<TimeSpan> MeasureAsync(int stored)
    {
        var atStart = await ReadDecisionsAsync();
        var cpuAtStart = proxy.CpuTime;
        var filtered = await TimePagesAsync(proxy.Http, PageSize);
        var direct = await TimePagesAsync(upstream, PageSize);
        var throughNginx = nginx is null ? null : await TimePagesAsync(nginx.Url, PageSize);
        var afterPages = await ReadDecisionsAsync();

        var decided = afterPages.Count - atStart.Count;
        if (decided != PagesPerMeasurement * PageSize)
        {
            throw new InvalidDataException(
                $"The proxy decided on only {decided} entries, so it let some through unfiltered.");
        }

        var cpuPerPage = (proxy.CpuTime - cpuAtStart) / PagesPerMeasurement;
        report.Add(
            $"dedup-proxy, {stored:N0} stored",
            $"{Report.Time(cpuPerPage)} of CPU a page, {proxy.PrivateMebibytes:0} MiB private");

        var singleFiltered = await TimePagesAsync(proxy.Http, pageSize: 1);
        var singleDirect = await TimePagesAsync(upstream, pageSize: 1);
        var afterSingles = await ReadDecisionsAsync();

        var withinPage = TimeSpan.FromMilliseconds((afterPages.Milliseconds - atStart.Milliseconds) / decided);
        var alone = TimeSpan.FromMilliseconds(
            (afterSingles.Milliseconds - afterPages.Milliseconds) / PagesPerMeasurement);
        AddRow("A decision within a page, mean", withinPage, targetMs: 1);
        AddRow("A decision on its own, as in a stream, mean", alone, targetMs: 1);
        AddRow("Delay to a page of 1, p50", singleFiltered.Median - singleDirect.Median);
        AddPageDelay(percentile: 50, targetMs: 2);
        AddPageDelay(percentile: 99, targetMs: 15);
        return filtered.Median - direct.Median;

        void AddPageDelay(int percentile, int targetMs)
        {
            var withoutProxy = direct.Percentile(percentile);
            AddRow(
                $"Delay to a page of 40 ({pageBytes / 1000} kB), p{percentile}",
                filtered.Percentile(percentile) - withoutProxy,
                targetMs,
                nginxDelay: throughNginx?.Percentile(percentile) - withoutProxy);
        }

        void AddRow(string work, TimeSpan measured, int? targetMs = null, TimeSpan? nginxDelay = null) => report.Add(
            $"{work}, {stored:N0} stored",
            Report.Time(measured),
            baseline: nginxDelay is null ? "" : $"{Report.Time(nginxDelay.Value)} (nginx)",
            target: targetMs is null ? "" : $"{targetMs} ms",
            met: targetMs is null ? null : measured.TotalMilliseconds < targetMs);
    }

    private Task<Timings> TimePagesAsync(Uri server, int pageSize, int warmUps = WarmUps) =>
        Timings.MeasureAsync(warmUps, Runs, _ => ReadPageAsync(server, pageSize), cancellation);

    private async Task ReadPageAsync(Uri server, int pageSize)
    {
        await using var body = await app.GetStreamAsync($"{server}api/v1/timelines/home?limit={pageSize}");
        await body.CopyToAsync(Stream.Null);
    }

    private async Task<Decisions> ReadDecisionsAsync() => new(
        Milliseconds: await proxy.MetricAsync("dedup_latency_ms_sum"),
        Count: await proxy.MetricAsync("posts_seen_total"));

    /// <summary>How many entries the proxy has decided on so far, and how long that took in all.</summary>
    private sealed record Decisions(double Milliseconds, double Count);
}
