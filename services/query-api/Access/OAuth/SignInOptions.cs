using System.ComponentModel.DataAnnotations;

namespace Weir.QueryApi.Access.OAuth;

/// <summary>The settings under <c>SignIn</c>.</summary>
internal sealed class SignInOptions
{
    /// <summary>The AppView that holds members' mutes. A PDS passes calls on to it, and the scope names it.</summary>
    [RegularExpression("did:[a-z]+:[a-zA-Z0-9._:-]+", ErrorMessage = "It must be a DID.")]
    public string AppViewDid { get; set; } = "did:web:api.bsky.app";

    /// <summary>How often a member's mutes are read again.</summary>
    [Range(typeof(TimeSpan), "00:00:00.1", "7.00:00:00")]
    public TimeSpan ImportInterval { get; set; } = TimeSpan.FromMinutes(15);
}
