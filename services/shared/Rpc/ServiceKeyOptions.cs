using System.ComponentModel.DataAnnotations;

namespace Weir.Shared.Rpc;

/// <summary>The setting under <c>Auth</c> with which the services recognise each other.</summary>
public sealed class ServiceKeyOptions
{
    [Required(ErrorMessage = "It is missing. Every service needs the same random key.")]
    [MinLength(16)]
    public string ServiceKey { get; set; } = "";
}
