using System.ComponentModel.DataAnnotations;

namespace Weir.QueryApi.Access;

/// <summary>The settings under <c>Auth</c> that only query-api has.</summary>
internal sealed class AuthOptions
{
    /// <summary>The operator's key, which may make any call for any account.</summary>
    [Required(ErrorMessage = "It is missing. Give it a long random value.")]
    [MinLength(16)]
    public string AdminKey { get; set; } = "";

    /// <summary>What stored secrets are encrypted with. By default that is the service key.</summary>
    [MinLength(16)]
    public string? EncryptionKey { get; set; }
}
