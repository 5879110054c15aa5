using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Web;

namespace Weir.QueryApi.Web;

/// <summary>Renders a Razor component as a whole page. Razor encodes every value, so outside text stays text.</summary>
internal sealed class Html(IServiceProvider services, ILoggerFactory logs)
{
    /// <param name="parameters">An object whose properties are the component's parameters.</param>
    public async Task<IResult> PageAsync<TPage>(object parameters, int status = StatusCodes.Status200OK) where TPage : IComponent
    {
        var values = ParameterView.FromDictionary(new RouteValueDictionary(parameters));
        await using var renderer = new HtmlRenderer(services, logs);
        var html = await renderer.Dispatcher.InvokeAsync(async () => (await renderer.RenderComponentAsync<TPage>(values)).ToHtmlString());
        return Results.Content(html, "text/html; charset=utf-8", statusCode: status);
    }
}
