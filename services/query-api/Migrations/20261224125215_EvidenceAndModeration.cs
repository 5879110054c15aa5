using System;
using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Weir.QueryApi.Migrations
{
    /// <inheritdoc />
    public partial class EvidenceAndModeration : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<long>(
                name: "company",
                table: "shares",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<long[]>(
                name: "link_ids",
                table: "share_changes",
                type: "bigint[]",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "featured_link_id",
                table: "posts",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<bool>(
                name: "is_quote_withheld",
                table: "posts",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<int>(
                name: "moderated",
                table: "posts",
                type: "integer",
                nullable: false,
                defaultValue: 0);

            migrationBuilder.AddColumn<string>(
                name: "author",
                table: "links",
                type: "text",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "bare_id",
                table: "links",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<int>(
                name: "card_restrictions",
                table: "links",
                type: "integer",
                nullable: false,
                defaultValue: 0);

            migrationBuilder.AddColumn<string>(
                name: "gift_url",
                table: "links",
                type: "text",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "headline_key",
                table: "links",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<int>(
                name: "kind",
                table: "links",
                type: "integer",
                nullable: false,
                defaultValue: 0);

            migrationBuilder.AddColumn<long>(
                name: "leads_to",
                table: "links",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<DateTimeOffset>(
                name: "published_at",
                table: "links",
                type: "timestamp with time zone",
                nullable: true);

            migrationBuilder.AddColumn<int>(
                name: "rules_version",
                table: "links",
                type: "integer",
                nullable: false,
                defaultValue: 0);

            migrationBuilder.AddColumn<string>(
                name: "site_name",
                table: "links",
                type: "text",
                nullable: true);

            migrationBuilder.CreateTable(
                name: "bluesky_blocks",
                columns: table => new
                {
                    viewer_id = table.Column<long>(type: "bigint", nullable: false),
                    account_id = table.Column<long>(type: "bigint", nullable: false),
                    did = table.Column<string>(type: "text", nullable: false),
                    checked_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_bluesky_blocks", x => new { x.viewer_id, x.account_id });
                });

            migrationBuilder.CreateTable(
                name: "pages",
                columns: table => new
                {
                    link_id = table.Column<long>(type: "bigint", nullable: false),
                    leads_to = table.Column<long>(type: "bigint", nullable: true),
                    is_forward = table.Column<bool>(type: "boolean", nullable: false),
                    ends_at = table.Column<long>(type: "bigint", nullable: false),
                    leap_from = table.Column<long>(type: "bigint", nullable: true),
                    title_key = table.Column<long>(type: "bigint", nullable: true),
                    is_crowded = table.Column<bool>(type: "boolean", nullable: false),
                    is_article = table.Column<bool>(type: "boolean", nullable: false),
                    author = table.Column<string>(type: "text", nullable: true),
                    published_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    site_name = table.Column<string>(type: "text", nullable: true),
                    description = table.Column<string>(type: "text", nullable: true),
                    image_url = table.Column<string>(type: "text", nullable: true),
                    title = table.Column<string>(type: "text", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_pages", x => x.link_id);
                });

            migrationBuilder.CreateTable(
                name: "post_cards",
                columns: table => new
                {
                    link_id = table.Column<long>(type: "bigint", nullable: false),
                    author_id = table.Column<long>(type: "bigint", nullable: false),
                    post_id = table.Column<long>(type: "bigint", nullable: false),
                    created_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    restrictions = table.Column<int>(type: "integer", nullable: false),
                    gift_url = table.Column<string>(type: "text", nullable: true),
                    description = table.Column<string>(type: "text", nullable: true),
                    image_url = table.Column<string>(type: "text", nullable: true),
                    title = table.Column<string>(type: "text", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_post_cards", x => new { x.link_id, x.author_id, x.post_id });
                });

            migrationBuilder.CreateIndex(
                name: "ix_posts_moderated",
                table: "posts",
                column: "moderated",
                filter: "moderated <> 0");

            migrationBuilder.CreateIndex(
                name: "ix_links_bare_id",
                table: "links",
                column: "bare_id",
                filter: "bare_id IS NOT NULL AND merged_into IS NULL");

            migrationBuilder.CreateIndex(
                name: "ix_links_leads_to",
                table: "links",
                column: "leads_to",
                filter: "leads_to IS NOT NULL");

            migrationBuilder.CreateIndex(
                name: "ix_pages_ends_at",
                table: "pages",
                column: "ends_at",
                filter: "leap_from IS NOT NULL");

            migrationBuilder.CreateIndex(
                name: "ix_pages_title_key",
                table: "pages",
                column: "title_key",
                filter: "title_key IS NOT NULL");

            migrationBuilder.CreateIndex(
                name: "ix_post_cards_post_id",
                table: "post_cards",
                column: "post_id");
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "bluesky_blocks");

            migrationBuilder.DropTable(
                name: "pages");

            migrationBuilder.DropTable(
                name: "post_cards");

            migrationBuilder.DropIndex(
                name: "ix_posts_moderated",
                table: "posts");

            migrationBuilder.DropIndex(
                name: "ix_links_bare_id",
                table: "links");

            migrationBuilder.DropIndex(
                name: "ix_links_leads_to",
                table: "links");

            migrationBuilder.DropColumn(
                name: "company",
                table: "shares");

            migrationBuilder.DropColumn(
                name: "link_ids",
                table: "share_changes");

            migrationBuilder.DropColumn(
                name: "featured_link_id",
                table: "posts");

            migrationBuilder.DropColumn(
                name: "is_quote_withheld",
                table: "posts");

            migrationBuilder.DropColumn(
                name: "moderated",
                table: "posts");

            migrationBuilder.DropColumn(
                name: "author",
                table: "links");

            migrationBuilder.DropColumn(
                name: "bare_id",
                table: "links");

            migrationBuilder.DropColumn(
                name: "card_restrictions",
                table: "links");

            migrationBuilder.DropColumn(
                name: "gift_url",
                table: "links");

            migrationBuilder.DropColumn(
                name: "headline_key",
                table: "links");

            migrationBuilder.DropColumn(
                name: "kind",
                table: "links");

            migrationBuilder.DropColumn(
                name: "leads_to",
                table: "links");

            migrationBuilder.DropColumn(
                name: "published_at",
                table: "links");

            migrationBuilder.DropColumn(
                name: "rules_version",
                table: "links");

            migrationBuilder.DropColumn(
                name: "site_name",
                table: "links");
        }
    }
}
