"""Stand-ins for Slack and Teams that refuse what those refuse, and the people who write there."""
